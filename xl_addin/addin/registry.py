"""Every button, declared once. The ribbon, its VBA and the help are made from this."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from xl_addin.commands.catalog import COMMANDS, Entry
from xl_addin.inputs.schema import configuration_tables, parts_tables

ADDIN = "chainwright.xlam"


@dataclass(frozen=True)
class Button:
    """It runs a `command`, opens an `example`, adds a `sheet`, or else calls `Click`'s method `action`.

    An installed add-in sends `action`, so that is kept for good. `icon` is one of Office's own pictures.
    Only the main steps of the work are large, and the `small` ones stand three to a column.
    """

    action: str
    label: str
    icon: str
    tip: str
    needs_workbook: bool = True
    command: Entry | None = None
    example: str | None = None
    sheet: str | None = None
    small: bool = False

    @property
    def macro(self) -> str:
        return "Chainwright" + self.action.title().replace("_", "")


@dataclass(frozen=True)
class Menu:
    label: str
    icon: str
    tip: str
    buttons: tuple[Button, ...]
    small: bool = False


def _new(action: str, example: str, label: str, tip: str) -> Button:
    icon = "FileNew" if example.startswith("blank") else "FileOpen"
    return Button(action, label, icon, tip, needs_workbook=False, example=example)


def _commands(group: str) -> tuple[Button, ...]:
    return tuple(
        Button(entry.function, on.label, on.icon, on.tip, command=entry, small=on.small)
        for entry in COMMANDS
        if (on := entry.ribbon) and on.group == group
    )


_NEW = (
    _new("new_blank_tender", "blank-tender", "Blank tender", "Empty tables for your items and their bids."),
    _new("new_blank_chain", "blank-chain", "Blank supply chain", "Empty tables for a supply chain."),
    _new("new_blank_parts", "blank-parts", "Blank part selection", "Empty tables for part selection."),
    _new("new_tender_example", "tender", "Tender example", "A list of items, with bids and today's prices."),
    _new(
        "new_quotes_example", "espresso-machine", "Buyer's example", "Quotes with currencies, duty and MOQs."
    ),
    _new("new_chain_example", "digital-capture", "Supply chain example", "A digital camera's chain."),
    _new("new_parts_example", "handheld", "Part selection example", "A handheld's circuit boards."),
    _new("new_last_buy_example", "last-buy", "Last-time buy example", "A part with an end-of-life notice."),
    _new("new_family_example", "scanner-family", "Product family example", "Scanners that share parts."),
    _new("new_joint_example", "controller-chain", "Part and chain example", "A part chosen with its chain."),
)
_IMPORT = (
    Button("import_files", "From files…", "FileOpen", "Make a new model from exported files.", False),
    Button(
        "import_sheets", "From this workbook", "Copy", "Make a new model from the exports on these sheets."
    ),
)
_ADD = tuple(
    Button(
        "add_" + re.sub(r"\W", "_", table.sheet.lower()),
        " or ".join(table.names),
        "SheetInsert",
        table.tip,
        sheet=table.sheet,
    )
    for table in (*configuration_tables.TABLES, *parts_tables.TABLES)
    if not table.required
)

RIBBON: Mapping[str, tuple[Button | Menu, ...]] = {
    "Set up": (
        Menu("New model", "FileNew", "Start from blank tables or from a worked example.", _NEW),
        Menu("Import", "ImportTextFile", "Start from your own lists of items, prices or orders.", _IMPORT),
        Menu("Add sheet", "SheetInsert", "Add an optional input sheet to this model.", _ADD, small=True),
        Button(
            "check_inputs",
            "Check inputs",
            "DataValidation",
            "List every fault, with its cell and fix.",
            small=True,
        ),
    ),
    "Bids": (
        Button(
            "request_bids", "Request bids", "FileSendAsAttachment", "Write a form for each vendor to fill in."
        ),
        Button(
            "add_bids",
            "Add bids",
            "TableRowsInsertBelowExcel",
            "Take vendors' files into this model, each as its next round.",
        ),
    ),
    "Optimize": _commands("Optimize"),
    "Decide": _commands("Decide"),
    "Award": _commands("Award"),
    "More": (
        Button(
            "clear_results", "Clear results", "Clear", "Remove the results. Your inputs stay.", small=True
        ),
        Button("show_help", "Help", "Help", "How to use the buttons and the functions.", False, small=True),
    ),
}

BUTTONS = tuple(
    button
    for group in RIBBON.values()
    for item in group
    for button in (item.buttons if isinstance(item, Menu) else (item,))
)
