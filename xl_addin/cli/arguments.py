"""The commands and flags of the command line."""

import math
from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path

from solver import __version__
from xl_addin.cli import actions
from xl_addin.commands.catalog import COMMANDS
from xl_addin.shipped import EXAMPLES

_FOLDER_HELP = "where the files go; it is made if it is not there"
_BOOK_HELP = "an .xlsx or .xlsm workbook, or a folder of CSV files; it is never changed"


def command_line() -> ArgumentParser:
    parser = ArgumentParser(
        prog="chainwright",
        description="Supply chain configuration and part selection, from a workbook to a workbook.",
        epilog='To see it work, run "chainwright demo".',
    )
    parser.add_argument("--version", action="version", version=f"chainwright {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str) -> ArgumentParser:
        # An abbreviation that works today would break when a later flag shares it.
        return commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)

    for entry in COMMANDS:
        if not entry.command_line:
            continue
        name, purpose, ending = entry.command_line
        analysis = command(name, purpose)
        analysis.set_defaults(action=actions.analyse, entry=entry, ending=ending, no_compare=False)
        analysis.add_argument("book", metavar="BOOK", type=Path, help=_BOOK_HELP)
        if entry.folder:
            analysis.set_defaults(action=actions.write_folder)
            analysis.add_argument(
                "-o", "--output", metavar="FOLDER", type=Path, required=True, help=_FOLDER_HELP
            )
        else:
            copy_help = f"where the copy with the results goes (default: BOOK-{ending}.xlsx)"
            analysis.add_argument("-o", "--output", metavar="OUT.xlsx", type=Path, help=copy_help)
            analysis.add_argument("--json", action="store_true", help="print JSON; write a copy only with -o")
        limit_help = "give the best answer found in this time (default: the Time limit setting)"
        analysis.add_argument("--time-limit", metavar="SECONDS", type=_seconds, help=limit_help)
        if name == "solve":
            analysis.add_argument("--no-compare", action="store_true", help="skip the comparison plans")

    check = command("check", "list every fault in a workbook's inputs")
    check.set_defaults(action=actions.check)
    check.add_argument("book", metavar="BOOK", type=Path, help=_BOOK_HELP)

    importing = command("import", "build a workbook from items and bids, or from a bill, prices and orders")
    importing.set_defaults(action=actions.import_exports)
    files_help = "a CSV file, a workbook (.xlsx, .xls, .xlsb, .ods) or a folder of them; it is never changed"
    importing.add_argument("files", metavar="FILE", type=Path, nargs="+", help=files_help)
    importing.add_argument(
        "-o", "--output", metavar="OUT.xlsx", type=Path, required=True, help="the workbook to create"
    )
    set_help = 'a setting, such as "Holding rate=25%%"; repeat it for each'
    importing.add_argument(
        "--set", metavar="SETTING=VALUE", type=_setting, action="append", default=[], help=set_help
    )
    mapping_help = "a workbook with a Mapping sheet, or a CSV file of its rows; they win over every guess"
    importing.add_argument("--mapping", metavar="BOOK_OR_CSV", type=Path, help=mapping_help)

    into_help = "add the files' bids to a copy of this model; it is never changed"
    importing.add_argument("--into", metavar="BOOK", type=Path, help=into_help)

    request = command("rfq", "write a bid form for each vendor")
    request.set_defaults(action=actions.request_bids)
    request.add_argument("book", metavar="BOOK", type=Path, help=_BOOK_HELP)
    request.add_argument("-o", "--output", metavar="FOLDER", type=Path, required=True, help=_FOLDER_HELP)
    request.add_argument("--rank", action="store_true", help="show each vendor the rank of its last bids")

    new = command("new", "create a blank workbook or an example")
    new.set_defaults(action=actions.new)
    new.add_argument("output", metavar="OUT.xlsx", type=Path, help="the workbook to create")
    example_help = f"one of {', '.join(EXAMPLES)} (default: %(default)s)"
    new.add_argument("--example", metavar="NAME", choices=EXAMPLES, default="blank-chain", help=example_help)

    command("demo", "create the digital-capture example in this folder and solve it").set_defaults(
        action=actions.demo
    )

    addin = command("addin", "manage the Excel add-in")
    addin.set_defaults(action=actions.addin, target=None)
    steps = addin.add_subparsers(dest="step", required=True, metavar="ACTION")
    steps.add_parser("install", help="put the Chainwright tab into Excel")
    steps.add_parser("remove", help="take it out again")
    steps.add_parser("doctor", help="check each piece, and say how to mend it")
    build = steps.add_parser("build", help="write the add-in file without installing it")
    build.add_argument("target", metavar="OUT.xlam", type=Path)
    return parser


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f'"{text}" is not a number of seconds above 0')


def _setting(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not (name.strip() and value.strip()):
        raise ArgumentTypeError(f'"{text}" is not a setting with its value, such as "Periods per year=52"')
    return name.strip(), value.strip()
