"""What the ribbon and the command line can do with the models of a workbook."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from solver.errors import NoPlanError, ProblemError, SearchFailedError
from xl_addin.commands.outcome import Outcome, Run, warning_data
from xl_addin.errors import UserError

if TYPE_CHECKING:
    from xl_addin.inputs.models import Models

Command = Callable[["Models", Run], Outcome]


def execute(command: Command, models: Models, run: Run) -> Outcome:
    """Run `command`. What the user can mend is raised as a `UserError`, with its cells where it has any."""
    try:
        outcome = command(models, run)
    except ProblemError as error:
        raise models.locate(error) from error
    except SearchFailedError as error:
        raise UserError(str(error)) from error
    except NoPlanError as error:
        raise UserError(
            "The search ended before it found a plan within your limits. Allow more time, or ease a limit."
        ) from error
    return _with_caveats(outcome, models)


def _with_caveats(outcome: Outcome, models: Models) -> Outcome:
    """Every command's lines, JSON and sheets say what was not counted, and what the reading warned of."""
    from xl_addin.reports.omissions import omissions

    uses_fill_rates = "simulation" in outcome.data
    if outcome.sheets:
        from xl_addin.reports import freshness

        freshness.stamp(outcome.sheets, models, uses_fill_rates)
    used = dict.fromkeys("parts" if name == "parts" else "configuration" for name in outcome.data)
    lines = dict.fromkeys(
        line for model in used for line in omissions(models, model, uses_fill_rates).warnings
    )
    warnings = warning_data(models.warnings)
    objects = {
        name: data | {"warnings": warnings + data.get("warnings", [])}
        for name, data in outcome.data.items()
        if isinstance(data, dict)
    }
    summary = outcome.summary + [line for line in lines if line not in outcome.summary]
    return replace(outcome, summary=summary, data=outcome.data | objects)
