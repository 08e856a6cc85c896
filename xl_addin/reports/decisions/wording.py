"""Phrases that the analyses' sheets share."""

from collections.abc import Sequence

from solver.configuration import Result
from xl_addin.reports import theme
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.page import Page
from xl_addin.reports.phrases import count, listed

PROVEN, NOT_PROVEN, NOT_REACHED = "Proven", "Not proven", "Not reached"
# A list of changes in one cell is cut to about this many characters.
_CELL_LENGTH = 48


def cut_short(status: str) -> str:
    return {"stopped": "Stopped early", "unproven": "A search failed"}.get(
        status, "The time limit was reached"
    )


def standing(*statuses: str) -> str:
    """How far a figure that rests on solves with these statuses can be trusted."""
    if "not_reached" in statuses:
        return NOT_REACHED
    return PROVEN if set(statuses) <= {"optimal", "infeasible", "proven"} else NOT_PROVEN


def in_doubt(best: Result, standings: Sequence[str]) -> bool:
    return best.status != "optimal" or any(each != PROVEN for each in standings)


def unfinished(status: str, noun: str, standings: Sequence[str]) -> str:
    """How far an analysis got before it was cut short. `standings` has one for each `noun`."""
    shown = [each for each in (PROVEN, NOT_PROVEN, NOT_REACHED) if each == PROVEN or each in standings]
    tallies = listed([f"{standings.count(each):,} {each.lower()}" for each in shown])
    advice = " A longer Time limit reaches more." if status == "time_limit" else ""
    return f"{cut_short(status)}: of {count(len(standings), noun)}, {tallies}.{advice}"


def changes_text(changes: Sequence[tuple[str, str]]) -> str | None:
    """As many "stage: option" as fit in a cell, and a count of the rest."""
    shown: list[str] = []
    for stage, option in changes:
        if shown and len("; ".join([*shown, stage, option])) > _CELL_LENGTH:
            return f"{'; '.join(shown)}; {len(changes) - len(shown):,} more"
        shown.append(f"{stage}: {option}")
    return "; ".join(shown) or None


def add_weights_note(page: Page, findings: Findings) -> None:
    if findings.problem.terms.weights:
        said = (
            "Every figure is money. A best plan is chosen with your weights, so it may not be the cheapest."
        )
        page.text(said, style=theme.NOTE)


def add_opening(page: Page, summary: Sequence[str], warn: bool) -> None:
    """The answer in large type, then the rest. The last line tells of proof, and stands out with `warn`."""
    page.text(summary[0], style=theme.LEAD)
    page.text(*summary[1:-1])
    if len(summary) > 1:
        page.text(summary[-1], style=theme.WARNING if warn else theme.BODY)
