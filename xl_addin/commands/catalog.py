"""Every command that works on a workbook's models, declared once. The ribbon and the command line follow."""

from __future__ import annotations

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple, cast

if TYPE_CHECKING:
    from xl_addin.commands import Command


class OnRibbon(NamedTuple):
    """`icon` is the name of one of Office's own pictures."""

    group: str
    label: str
    icon: str
    tip: str
    small: bool = False


class OnCommandLine(NamedTuple):
    """`ending` ends the name of the copy that gets the results."""

    name: str
    purpose: str
    ending: str = ""


@dataclass(frozen=True)
class Entry:
    """The command is `function` in `module` of this package. Installed add-ins know it by that name.

    One with a `folder` gives files and no sheets. Its button puts them in a new folder of that name.
    """

    module: str
    function: str
    ribbon: OnRibbon | None = None
    command_line: OnCommandLine | None = None
    folder: str | None = None

    def load(self) -> Command:
        """Each click starts a new Python, so only the command asked for is imported."""
        return cast("Command", getattr(import_module(f"{__package__}.{self.module}"), self.function))


COMMANDS = (
    Entry(
        "every_model",
        "solve_all",
        command_line=OnCommandLine("solve", "find the best plan for every model in a workbook", "solved"),
    ),
    Entry(
        "chain",
        "optimize_chain",
        OnRibbon(
            "Optimize",
            "Optimize chain",
            "SmartArtInsert",
            "Find who should supply each item or stage, and where to hold stock. Hold Esc to stop early.",
        ),
    ),
    Entry(
        "parts",
        "optimize_parts",
        OnRibbon("Optimize", "Optimize parts", "CalculateNow", "Find which part to design in, and when."),
    ),
    Entry(
        "negotiation",
        "negotiate",
        OnRibbon("Decide", "Negotiate", "AccountingFormat", "Find the price at which each option wins."),
        OnCommandLine("negotiate", "find the price at which each option would win or lose", "negotiate"),
    ),
    Entry(
        "strategies",
        "strategies",
        OnRibbon(
            "Decide", "Strategies", "ViewSideBySide", "Compare the awards under each strategy on Rules."
        ),
        OnCommandLine("strategies", "compare the best award under each strategy of the rules", "strategies"),
    ),
    Entry(
        "what_ifs",
        "what_if",
        OnRibbon(
            "Decide",
            "What-ifs",
            "WhatIfAnalysisMenu",
            "See how the plan moves with your assumptions.",
            small=True,
        ),
        OnCommandLine("what-if", "see how the plan moves with holding rate, service and demand", "what-if"),
    ),
    Entry(
        "scenarios",
        "scenarios",
        OnRibbon(
            "Decide",
            "Scenarios",
            "ErrorChecking",
            "See what a tariff, a currency or a lost vendor would do.",
            small=True,
        ),
        OnCommandLine("scenarios", "see what a tariff, a currency or a lost vendor would do", "scenarios"),
    ),
    Entry(
        "simulation",
        "simulate",
        OnRibbon(
            "Decide",
            "Simulate",
            "ChartTypeLineInsertGallery",
            "See the service that customers would get.",
            small=True,
        ),
        OnCommandLine("simulate", "run the best plan period by period against random demand", "simulated"),
    ),
    Entry(
        "award",
        "award",
        OnRibbon(
            "Award",
            "Award",
            "AcceptInvitation",
            "Write a load file for your ERP, and a notice for each vendor.",
        ),
        OnCommandLine("award", "write a load file for an ERP and a notice for each vendor"),
        folder="Award",
    ),
)
