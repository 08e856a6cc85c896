"""The page that the Help button shows. It is made on the spot, and needs no network."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape
from pathlib import Path

from solver import __version__
from xl_addin.addin.registry import RIBBON, Menu
from xl_addin.addin.signatures import FUNCTIONS
from xl_addin.inputs.schema import configuration_tables, parts_tables
from xl_addin.inputs.schema.declarations import Table
from xl_addin.reports import theme

_STYLE = f"""
body {{ font: 15px/1.45 system-ui, sans-serif; max-width: 62em; margin: 2em auto; padding: 0 1em }}
h1, h2, h3 {{ color: #{theme.NAVY} }}
table {{ border-collapse: collapse; width: 100% }}
th {{ background: #{theme.NAVY}; color: white }}
th, td {{ text-align: left; vertical-align: top; padding: .35em .7em }}
td {{ border-bottom: 1px solid #{theme.LINE} }}
td:first-child {{ font-weight: 600; width: 14em }}
"""
_STEPS = (
    "Press New model and choose an example, or a blank model to fill in. To start from your own list of "
    "items, or a bill of materials with prices and orders, press Import.",
    "For a tender, press Request bids and send each vendor its form. Press Add bids when they come back.",
    "Press Check inputs. Each fault is listed with a link to its cell and what to do.",
    "Press Optimize chain or Optimize parts. The results appear as new sheets.",
    "Change an input and press it again. The same sheets are refreshed.",
    "Press Award for a file to load into your ERP, and a notice for each vendor.",
)
_GOOD_TO_KNOW = (
    "To stop a long search, press Esc. On a Mac you can also press the button again. You get the best plan "
    "so far, and the sheet says how far from the best possible it may be.",
    "A model starts with the few sheets that it needs. Add sheet has the optional ones, and the + above a "
    "column's letter opens further columns.",
    "A red line under the title of a result sheet means that the inputs have changed since it was made.",
    "To keep a result as it is, rename its sheet. Excel's Undo cannot take back what a button does.",
    "Your formulas may point at result sheets, and at headline figures by name: type =Chainwright_.",
)


def help_page(log: Path) -> str:
    functions = [(f.name, f"{f.summary} {f.details}", f.example) for f in FUNCTIONS]
    trouble = (
        f"This is Chainwright {__version__}.",
        "To check the installation, open Chainwright doctor from the Start menu, or run this in a terminal: "
        "chainwright addin doctor",
        "If Windows does not let Excel start Chainwright, save the workbook, right-click its file and choose "
        "Send to > Chainwright.",
        f"Details of each run and of any failure are in {log}",
    )
    return "\n".join(
        [
            f'<!doctype html><html lang="en"><meta charset="utf-8"><title>Chainwright help</title>'
            f"<style>{_STYLE}</style><h1>Chainwright help</h1>",
            "<h2>A first model</h2>" + _list("ol", _STEPS),
            "<h2>Buttons</h2>" + _table(("Button", "What it does"), _buttons()),
            "<h2>Good to know</h2>" + _list("ul", _GOOD_TO_KNOW),
            "<h2>The sheets of a supply chain</h2>",
            *map(_input_sheet, configuration_tables.TABLES),
            "<h2>The sheets of a part selection</h2>",
            *map(_input_sheet, parts_tables.TABLES),
            "<h2>Worksheet functions (Windows only)</h2>"
            + _table(("Function", "What it gives", "Example"), functions),
            "<h2>If something goes wrong</h2>" + _list("ul", trouble),
        ]
    )


def _buttons() -> Iterator[tuple[str, str]]:
    for item in (item for group in RIBBON.values() for item in group):
        if isinstance(item, Menu):
            yield from ((f"{item.label} > {button.label}", button.tip) for button in item.buttons)
        else:
            yield item.label, item.tip


def _input_sheet(table: Table) -> str:
    rows = [(column.label, "Yes" if column.required else "", column.tip) for column in table.columns]
    heading = (
        f"<h3>{escape(table.sheet)}{'' if table.required else ' (optional)'}</h3><p>{escape(table.tip)}</p>"
    )
    return heading + _table(("Setting" if table.is_settings else "Column", "Needed", "Meaning"), rows)


def _list(tag: str, items: Iterable[str]) -> str:
    return f"<{tag}>{''.join(f'<li>{escape(item)}</li>' for item in items)}</{tag}>"


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

    return f"<table>{row('th', header)}{''.join(row('td', cells) for cells in rows)}</table>"
