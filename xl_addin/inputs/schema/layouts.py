"""How a template shows the tables: what is in view, and the words of a tender. The reader takes either."""

from dataclasses import replace

from xl_addin.inputs.schema.declarations import FORMAT_VERSION, Column, Table
from xl_addin.inputs.schema.shared_columns import FURTHER

# By sheet, the fields that come first. Those after the bar, and all others, are folded away while empty.
_CHAIN = {
    "Settings": "holding_rate periods_per_year service_level currency cost_of_capital max_vendors",
    "Stages": "name description group max_sources max_share | annual_volume baseline_price incumbent unit",
}
_TENDER = {
    "Settings": "currency holding_rate periods_per_year demand_variation contract_years max_vendors | "
    "cost_of_capital service_level round strategy stop_within share_step time_limit",
    "Stages": "name description group unit annual_volume baseline_price incumbent | switching_cost "
    "max_sources max_share",
    "Options": "stage vendor cost lead_time currency | freight moq one_off_cost round use",
}
_TENDER_TIPS = {
    "Settings": "All are optional, but lead times need a Holding rate and Periods per year.",
    "Stages": "One row for each item that you are buying.",
    "Options": "One row for each vendor's price for an item.",
}
_TENDER_WORDS = {
    ("Stages", "name"): ("Item", "The item's number or name."),
    ("Stages", "group"): ("Group", "Its category. The saving is shown by group, and a rule can name one."),
    ("Options", "stage"): ("Item", "An item, named as on the Items sheet."),
    ("Options", "vendor"): ("Vendor", "Who makes this bid."),
    ("Options", "cost"): ("Price", "The price of one unit, before freight and duty."),
    ("Options", "lead_time"): (
        "Lead time",
        "From order to delivery. Give it for all of an item's bids, or none.",
    ),
}
_NEEDED_IN_A_TENDER = {
    **dict.fromkeys([("Stages", "annual_volume"), ("Options", "vendor")], True),
    **dict.fromkeys([("Settings", "holding_rate"), ("Settings", "periods_per_year")], False),
    **dict.fromkeys([("Options", "name"), ("Options", "lead_time")], False),
}


def laid_out(table: Table, tender: bool = False) -> Table:
    """The table as its template shows it. A tender has its own names for two sheets and a few columns."""
    if not (first := (_TENDER if tender else _CHAIN).get(table.sheet)):
        return table
    in_view = first.partition("|")[0].split()

    def shown(column: Column) -> Column:
        if column is FORMAT_VERSION:
            return column
        column = replace(column, group="" if column.field in in_view else FURTHER)
        return _in_a_tender(table, column) if tender else column

    order = {field: position for position, field in enumerate(first.split())}
    columns = tuple(map(shown, sorted(table.columns, key=lambda c: order.get(c.field, len(order)))))
    if not tender:
        return replace(table, columns=columns)
    name, tip = table.alias or table.sheet, _TENDER_TIPS[table.sheet]
    return replace(table, columns=columns, sheet=name, tip=tip, required=True)


def _in_a_tender(table: Table, column: Column) -> Column:
    key = table.sheet, column.field
    header, tip = _TENDER_WORDS.get(key, (column.header, column.tip))
    required = _NEEDED_IN_A_TENDER.get(key, column.required)
    # The list of items comes first, and the bids choose from it.
    defines = table.sheet == "Stages" if column.names == "stage" else column.defines
    return replace(column, header=header, tip=tip, required=required, defines=defines)
