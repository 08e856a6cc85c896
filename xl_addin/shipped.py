"""Every workbook that we ship. `python -m xl_addin.shipped workbooks` rebuilds them."""

from __future__ import annotations

from argparse import ArgumentParser
from pathlib import Path
from typing import TYPE_CHECKING

from xl_addin.errors import UserError

if TYPE_CHECKING:
    from xl_addin.reports.description import Sheet

EXAMPLES = (
    "blank-tender",
    "blank-chain",
    "blank-parts",
    "tender",
    "digital-capture",
    "espresso-machine",
    "handheld",
    "last-buy",
    "scanner-family",
    "controller-chain",
    "tender-functions",
    "digital-capture-functions",
    "handheld-functions",
)


def example_sheets(name: str) -> list[Sheet]:
    if name.endswith("-functions"):
        from xl_addin.addin.functions.showcase import showcase_sheets

        return showcase_sheets(name)
    from xl_addin.examples.workbooks import sheets_of

    return sheets_of(name)


if __name__ == "__main__":
    from xl_addin.hosts.file.writer import write_new

    parser = ArgumentParser(prog="python -m xl_addin.shipped", description="Write every example to a folder.")
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    try:
        for name in EXAMPLES:
            write_new(folder / f"{name}.xlsx", example_sheets(name))
    except UserError as error:
        raise SystemExit(str(error)) from None
