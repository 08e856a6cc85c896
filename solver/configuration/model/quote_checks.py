"""What can be wrong with quotes: their currencies, units, terms, price breaks and marks."""

from collections import defaultdict
from collections.abc import Iterator

from solver.configuration.model.quotes import stage_units
from solver.configuration.model.rows import Inputs, Option
from solver.configuration.model.units import factor
from solver.core.ranges import figure, suggestion
from solver.errors import Flaw

# A stage's options by name, each with its rows by their position in the problem.
_Rows = dict[str, dict[int, Option]]


def quote_flaws(problem: Inputs) -> Iterator[Flaw]:
    """For a problem whose numbers are all in range."""
    yield from _currencies(problem)
    yield from _units(problem)
    yield from _terms(problem)
    yield from _commitments(problem)
    yield from _rounds(problem)
    if 0.1 < (problem.stop_within or 0) < 1:
        fix = "Enter a share of the total up to 10%, or an amount of money of 1 or more."
        yield Flaw(f"Stop within is {problem.stop_within:g}.", fix, field="stop_within")
    if abs(problem.share_step * round(1 / problem.share_step) - 1) > 1e-3:
        message = f"A share step of {figure(100 * problem.share_step)}% does not go into 100%."
        yield Flaw(message, "Enter one that does, such as 5%, 10% or 25%.", field="share_step")


def mark_flaws(problem: Inputs) -> Iterator[Flaw]:
    stages: dict[str, _Rows] = defaultdict(dict)
    for index, option in enumerate(problem.options):
        stages[option.stage].setdefault(option.name, {})[index] = option
        if option.use not in (None, "current", "required", "excluded"):
            fix = "Use current, required or excluded."
            yield Flaw(f"The use {option.use!r} is unknown.", fix, "options", index, "use")
    shared = {row.name for row in problem.stages if row.max_sources not in (None, 1) or row.max_share != 1}
    shared |= {option.stage for option in problem.options if option.capacity is not None}
    for stage, options in stages.items():
        for rows in options.values():
            if len(rows) > 1:
                yield from _breaks(rows)
        yield from _marks(stage, options, stage in shared)


def _breaks(rows: dict[int, Option]) -> Iterator[Flaw]:
    """Price breaks are one option, so they agree on what belongs to the option."""
    first = next(iter(rows.values()))
    for field in ("vendor", "use", "current_share"):
        given = [(n, getattr(row, field)) for n, row in rows.items()]
        stated = [(n, value) for n, value in given if value is not None or field == "vendor"]
        if others := [n for n, value in stated if value != stated[0][1]]:
            what = field.replace("_", " ")
            message = f'The price breaks of "{first.name}" at "{first.stage}" differ in {what}.'
            yield Flaw(
                message, "Make them agree, or give the rows different names.", "options", others[0], field
            )


def _marks(stage: str, options: _Rows, shared: bool) -> Iterator[Flaw]:
    marked: dict[str | None, dict[str, int]] = defaultdict(dict)
    shares: dict[str, tuple[int, float]] = {}
    for name, rows in options.items():
        for index, row in rows.items():
            marked[row.use].setdefault(name, index)
            if isinstance(row.current_share, (int, float)):
                shares.setdefault(name, (index, row.current_share))
    if len(marked["excluded"]) == len(options):
        index = min(marked["excluded"].values())
        yield Flaw(f'Every option of "{stage}" is excluded.', "Allow at least one.", "options", index, "use")
    fixes = {
        "current": None if shares else "Mark only one, or give each its Current share.",
        "required": None if shared else "Mark only one.",
    }
    for use, fix in fixes.items():
        for index in list(marked[use].values())[1:] if fix else ():
            yield Flaw(f'"{stage}" has two {use} options.', fix or "", "options", index, "use")
    total = sum(share for _, share in shares.values())
    if shares and abs(total - 1) > 0.0101:
        message = f'The current shares of "{stage}" add up to {figure(100 * total)}%.'
        yield Flaw(message, "Make them add up to 100%.", "options", max(shares.values())[0], "current_share")
    elif shares:
        for name, index in marked["current"].items():
            if name not in shares:
                message = f'"{name}" is current at "{stage}", but the others have all the current shares.'
                yield Flaw(message, "Give it a share, or clear its mark.", "options", index, "current_share")


def _currencies(problem: Inputs) -> Iterator[Flaw]:
    rated = {currency.name for currency in problem.currencies}
    for index, currency in enumerate(problem.currencies):
        if currency.name == problem.currency and currency.rate != 1:
            message = f"{currency.name} is the home currency, but its rate is {currency.rate:g}."
            fix = f"Enter 1, and give each other rate as the {currency.name} that one unit of it costs."
            yield Flaw(message, fix, "currencies", index, "rate")
    used = {option.currency: n for n, option in reversed(list(enumerate(problem.options))) if option.currency}
    # With nothing else said, the one currency that the quotes name is the home one.
    if len(used) == 1 and not rated and not problem.currency:
        return
    for name, index in sorted(used.items(), key=lambda item: item[1]):
        if name not in rated and name != problem.currency:
            fix = f"Add a row to Currencies with the home money that one {name} costs"
            fix += "." if problem.currency else ", or name it as the Currency on Settings if it is your own."
            yield Flaw(f"There is no rate for {name}.", fix, "options", index, "currency")


def _units(problem: Inputs) -> Iterator[Flaw]:
    units = stage_units(problem)
    stated = [("options", n, row.stage, row.unit) for n, row in enumerate(problem.options) if row.unit]
    stated += [("links", n, row.supplier, row.unit) for n, row in enumerate(problem.links) if row.unit]
    unpriced: dict[str, str] = {}
    for collection, index, stage, unit in stated:
        if stage not in units:
            if factor(unit, unpriced.setdefault(stage, unit)) != 1:
                message = (
                    f'"{stage}" is used in {unpriced[stage]} and in {unit}, and its quotes state no unit.'
                )
                yield Flaw(message, "Give its quotes a Unit.", collection, index, "unit")
        elif factor(unit, units[stage]) is None:
            message = f'"{stage}" is counted in {units[stage]}, and {unit} cannot be converted to that.'
            yield Flaw(
                message,
                f"Restate this row in {units[stage]}. A price for 100 pieces has a Price per of 100.",
                collection,
                index,
                "unit",
            )


def _terms(problem: Inputs) -> Iterator[Flaw]:
    supplied = {link.customer for link in problem.links}
    asked = problem.cost_of_capital is not None
    for index, option in enumerate(problem.options):
        if option.defect_rate and option.stage in supplied:
            message = f'"{option.stage}" has suppliers, so a defect rate would change what they must deliver.'
            fix = "Clear it, and enter a Yield or Scrap on the Links into this stage."
            yield Flaw(message, fix, "options", index, "defect_rate")
        if option.payment_terms and not asked:
            asked = True
            message = "Payment terms cannot be valued without a cost of capital."
            fix = "Add Cost of capital to Settings, such as 8%, or 0% to give terms no value."
            yield Flaw(message, fix, "options", index, "payment_terms")


def _rounds(problem: Inputs) -> Iterator[Flaw]:
    """One vendor's round cannot replace another's bid."""
    vendors = {(row.stage, row.name): row.vendor for row in problem.other_rounds if row.vendor}
    for index, row in enumerate(problem.options) if vendors else ():
        if (other := vendors.pop((row.stage, row.name), row.vendor)) != row.vendor:
            message = f'"{row.name}" at "{row.stage}" is the bid of "{other}" in another round.'
            yield Flaw(message, "Give each vendor's bid its own Option, or none.", "options", index, "vendor")


def _commitments(problem: Inputs) -> Iterator[Flaw]:
    quoting = {option.vendor for option in problem.options if option.vendor}
    for index, vendor in enumerate(problem.vendors):
        if vendor.min_spend and vendor.name not in quoting:
            fix = f"{suggestion(vendor.name, quoting)} clear its min spend."
            yield Flaw(f'"{vendor.name}" has a min spend but no quote.', fix, "vendors", index, "name")
        if vendor.max_spend is not None and vendor.min_spend > vendor.max_spend:
            message = f'The min spend of "{vendor.name}" is above its max spend.'
            yield Flaw(message, "Lower the one or raise the other.", "vendors", index, "min_spend")
