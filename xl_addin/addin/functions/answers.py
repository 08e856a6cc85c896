"""The answer to a worksheet function, or its refusal, given the cells of its arguments."""

from collections.abc import Sequence

from solver.errors import NoPlanError, SearchFailedError
from xl_addin.addin.functions import chain_answers, parts_answers, tender_answers
from xl_addin.addin.functions.call import MORE_TIME, Answer, Call, Unanswered
from xl_addin.addin.signatures import FUNCTIONS
from xl_addin.errors import InputError, UserError
from xl_addin.inputs.cell.contents import SheetCells

_FUNCTIONS = {function.name: function for function in FUNCTIONS}
_ANSWERS = chain_answers.ANSWERS | tender_answers.ANSWERS | parts_answers.ANSWERS
# An older add-in does not send the later sheets, so one that a formula leaves out would go unnoticed.
_OLD_ADDIN = 'The add-in is older than this workbook. Quit Excel and run "chainwright addin install".'


def answer(name: str, arguments: Sequence[SheetCells], optional_sheets: Sequence[SheetCells] = ()) -> Answer:
    """A refusal is an error's name and then the reason. The VBA makes a true error value of it."""
    try:
        call = Call(_FUNCTIONS[name], arguments)
        tables = _FUNCTIONS[name].optional_tables
        if optional_sheets and call.format > 1 and any(map(call.counts, tables[len(optional_sheets) :])):
            raise UserError(_OLD_ADDIN)
        for table, sheet in zip(tables, optional_sheets, strict=False):
            call.check_not_forgotten(table, sheet)
        found = call.answered_by(_ANSWERS[name])
    except InputError as error:
        first, *others = error.faults
        # An override has no cell, and its fault is placed by the setting's name, which the message repeats.
        reason = str(first).removeprefix(
            f"{first.sheet}: " if first.message.startswith(f"{first.sheet} ") else ""
        )
        return f"#VALUE! {reason}" + (f" ({len(others):,} more after this.)" if others else "")
    except UserError as error:
        return f"#VALUE! {error}"
    except (Unanswered, SearchFailedError) as error:
        return f"#N/A {error}"
    except NoPlanError:
        return f"#N/A No answer was found in time. {MORE_TIME}"
    return [list(map(_fitted, row)) for row in found] if isinstance(found, list) else found


def _fitted(cell: float | str) -> float | str:
    """Excel turns a whole table from VBA into #VALUE! if one text in it is longer than this."""
    return cell[:254] + "…" if isinstance(cell, str) and len(cell) > 255 else cell
