"""What each example is made of: a start sheet, then a sheet for each input table."""

from collections.abc import Collection, Mapping, Sequence
from importlib import import_module

from xl_addin.inputs.schema import configuration_tables, parts_tables
from xl_addin.inputs.schema.declarations import Table
from xl_addin.inputs.schema.layouts import laid_out
from xl_addin.reports.description import Sheet
from xl_addin.reports.templates import Rows, input_sheet, input_sheets, start_sheet

_WITHOUT_ADDIN = "Without the add-in, save and run: chainwright solve FILE"
_CHAIN_ABOUT = (
    "Find the option to choose at each stage of a supply chain, and where to hold stock, so that the cost of "
    "goods and of stock together is least.",
    "Lead times and demand are in periods, such as days or weeks: Periods per year says which. Money is in "
    "your own currency, unless a quote names another.",
)
_FILL_CHAIN = (
    "On Settings, enter the holding rate and the number of periods in a year.",
    "On Options, list each stage's quotes, and mark those you use today as Current to see the saving.",
    "On Links, say which stage supplies which. On Demand, say what your customers buy.",
)
_TENDER_ABOUT = (
    "Find who should get each item of a tender, and what that saves on today's prices. Freight, duty, "
    "tooling and stock count as soon as you enter them.",
)
_FILL_TENDER = (
    "On Items, list what you buy, with its annual volume and today's price and vendor.",
    "On Bids, enter each vendor's prices. Or press Request bids, then Add bids when the files come back.",
)
_BLANK_TENDER: dict[str, Rows] = {"Settings": [("Setting", "Value"), ("Stop within", 0.0001)], "Stages": [[]]}
_PARTS_ABOUT = (
    "Find the part to design in now, and when to replace it, as the requirement on its performance tightens.",
)
_FILL_PARTS = (
    "On Part settings, enter the cost of a redesign and the kind of requirement.",
    "On Parts, list the candidates. On Periods, name your periods and give each a demand and a requirement.",
    "On Part costs, name a column after each period, and enter each part's cost while it is on sale.",
)
_BLANK_PERIODS = [f"Period {number}" for number in range(1, 7)]
_BLANK_GRID = [["Part", *_BLANK_PERIODS]]
_BLANK_PARTS: dict[str, Rows] = {
    "Periods": [["Period"], *([period] for period in _BLANK_PERIODS)],
    "Part costs": _BLANK_GRID,
}
_CHAIN, _PARTS = configuration_tables.TABLES, parts_tables.TABLES
_FIRST = (configuration_tables.SETTINGS, configuration_tables.STAGES, configuration_tables.OPTIONS)
_OF_A_TENDER = ("Currencies", "Vendors", "Origins", "Rebates", "Rules", "Scenarios")
_TENDER = (*_FIRST, *(table for table in _CHAIN if table.sheet in _OF_A_TENDER))
# Each example's module, the tables of its models and the button that solves it.
_WORKED = {
    "tender": ("tender", _TENDER, "Optimize chain"),
    "digital-capture": ("digital_capture", _CHAIN, "Optimize chain"),
    "espresso-machine": ("espresso_machine", _CHAIN, "Optimize chain"),
    "handheld": ("handheld", _PARTS, "Optimize parts"),
    "last-buy": ("last_buy", _PARTS, "Optimize parts"),
    "scanner-family": ("scanner_family", _PARTS, "Optimize parts"),
    "controller-chain": ("controller_chain", (*_PARTS, *_CHAIN), "Optimize parts"),
    "every-sheet": ("every_sheet", (*_CHAIN, *_PARTS), "Optimize chain"),
}
FURTHER_SHEETS = {table.sheet: table for table in (*_CHAIN, *_PARTS) if not table.required}


def sheets_of(name: str) -> list[Sheet]:
    if name == "blank-chain":
        steps = [*_FILL_CHAIN, _solving("Optimize chain")]
        return _workbook("Supply chain configuration", _CHAIN_ABOUT, steps, _CHAIN, {})
    if name == "blank-tender":
        steps = [*_FILL_TENDER, _solving("Optimize chain")]
        return _workbook("Tender", _TENDER_ABOUT, steps, _TENDER, _BLANK_TENDER)
    if name == "blank-parts":
        steps = [*_FILL_PARTS, _solving("Optimize parts")]
        return _workbook("Part selection", _PARTS_ABOUT, steps, _PARTS, _BLANK_PARTS)
    if name not in _WORKED:
        raise ValueError(f"There is no example {name!r}.")
    module, tables, button = _WORKED[name]
    example = import_module(f"xl_addin.examples.{module}")
    return _workbook(example.TITLE, example.ABOUT, [_solving(button), example.CHANGE], tables, example.DATA)


def blank_sheet(name: str, defined_names: Collection[str] = ()) -> Sheet:
    """One of `FURTHER_SHEETS`, for a workbook whose `defined_names` may hold lists for its drop-downs."""
    table = FURTHER_SHEETS[name]
    return input_sheet(laid_out(table), _BLANK_GRID if table.grid else [[]], defined_names)


def _solving(button: str) -> str:
    return f"On the Chainwright tab, press {button}. {_WITHOUT_ADDIN}"


def _workbook(
    title: str, about: Sequence[str], steps: Sequence[str], tables: Sequence[Table], data: Mapping[str, Rows]
) -> list[Sheet]:
    shown = [table for table in tables if table.required or table.sheet in data]
    further = [table for table in tables if table not in shown]
    tender = tables is _TENDER
    start = start_sheet(title, about, steps, [laid_out(table, tender) for table in shown], further)
    return [start, *input_sheets(shown, data, tender)]
