"""An award as a table for an ERP to load. Its columns are the same for every model."""

from collections.abc import Sequence

from solver.configuration.model.quotes import home_currency
from xl_addin.reports.chain.award.lines import Line
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.chain.seasons import targets
from xl_addin.reports.description import Csv

_Fields = dict[str, str | float | None]


def load_file(findings: Findings, lines: Sequence[Line], times_assumed: bool) -> Csv:
    """With `times_assumed`, an item that has no lead time is not given one of 0, which would be loaded."""
    currency, rows = home_currency(findings.problem) or findings.currency, []
    for line in sorted(lines, key=lambda line: findings.problem.network.index[line.node.name]):
        planning = _planning(line, findings.periods)
        unknown = times_assumed and not any(option.lead_time for option in line.node.options)
        rows.append(
            _purchase(findings, line, currency)
            | {
                header: None if unknown and header != "Order quantity" else v
                for header, v in planning.items()
            }
        )
    return Csv([list(rows[0]), *(list(row.values()) for row in rows)])


def _purchase(findings: Findings, line: Line, currency: str | None) -> _Fields:
    row = line.quote.row
    return {
        "Item": row.stage,
        "Description": findings.descriptions.get(row.stage),
        "Vendor": row.vendor,
        "Option": row.name,
        "Share": line.source.share,
        "Price": round(line.first_price, 10),
        "Currency": row.currency or currency,
        "Price per": row.price_per,
        "Price unit": row.unit or line.node.unit,
        "Incoterm": row.incoterm,
        "Stock unit": line.node.unit,
    }


def _planning(line: Line, periods: str) -> _Fields:
    source, stage = line.source, line.stage
    return {
        f"Lead time ({periods})": round(stage.inbound_service_time + source.lead_time, 6),
        "Order quantity": round(source.order_quantity, 3) or None,
        "Safety stock": round(line.safety_stock, 3),
        "Reorder point": round(source.reorder_point, 3),
        "Policy": line.policy,
        f"Demand known ahead ({periods})": stage.service_time,
    }


def by_season(findings: Findings) -> Csv | None:
    """The figures that move with the seasons, each with the day from which it holds."""
    header = "Item", "Vendor", "Option", "Season", "From", "Safety stock", "Reorder point"
    rows = [
        (
            t.stage,
            t.vendor,
            t.option,
            t.season,
            t.change_on,
            round(t.safety_stock, 3),
            round(t.reorder_point, 3),
        )
        for t in targets(findings)
    ]
    return Csv([header, *rows]) if rows else None
