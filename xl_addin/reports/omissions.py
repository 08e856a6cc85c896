"""What a result says of the inputs that it does not rest on. No claim of proof stands without it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from xl_addin.inputs import import_notes
from xl_addin.reports.phrases import capped, count, listed, quoted_names

if TYPE_CHECKING:
    from xl_addin.inputs.models import Models

_FILL_RATE = "Fill rate target"
_MOST_DOUBTS = 8


@dataclass(frozen=True)
class Omissions:
    """`inputs` could have changed the answer, and `descriptive` ones could not.

    `fill_rates` has the stages whose Fill rate target the result does not aim at. `doubts` are those that
    an import left, and the user has not settled. `caveats` are whole sentences.
    """

    inputs: tuple[str, ...] = ()
    descriptive: tuple[str, ...] = ()
    fill_rates: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()

    @property
    def warnings(self) -> list[str]:
        lines = [f"Not counted: {listed(self.inputs)}."] if self.inputs else []
        if self.fill_rates:
            stages = quoted_names(self.fill_rates)
            lines.append(
                f"The Fill rate target of {stages} was not used: stock is set by Service level. Simulate "
                "finds the Service level that delivers the target."
            )
        lines += self.caveats
        return lines + [f"Unsettled since the import: {doubt}" for doubt in capped(self.doubts, _MOST_DOUBTS)]

    @property
    def in_brief(self) -> str:
        """For one line of a sheet. It is empty if all that matters was counted."""
        names = [*self.inputs, *[f"{_FILL_RATE} (Demand)"] * bool(self.fill_rates)]
        omitted = f"Not counted: {listed(capped(names, 4))}." if names else ""
        unsettled = f'Unsettled: {count(len(self.doubts), "doubt")} on the sheet "{import_notes.SHEET}".'
        return f"{omitted} {unsettled}".strip() if self.doubts else omitted


def sources_of(models: Models, model: str) -> set[str]:
    """The models whose sheets a result of `model` rests on: a part may be chosen with its chain."""
    joined = model == "parts" and models.parts is not None and models.parts.chain is not None
    return {model, "configuration"} if joined else {model}


def omissions(models: Models, model: str, uses_fill_rates: bool = False) -> Omissions:
    sources = sources_of(models, model)
    left_out = [each for each in models.not_counted if each.model in {*sources, ""}]
    return Omissions(
        tuple(dict.fromkeys(str(each) for each in left_out if not each.descriptive)),
        tuple(dict.fromkeys(str(each) for each in left_out if each.descriptive and each.name != _FILL_RATE)),
        tuple(models.fill_rate_targets) if "configuration" in sources and not uses_fill_rates else (),
        tuple(each.message for each in models.doubts) if "configuration" in sources else (),
        (*models.caveats, *_assumed(models.assumed)) if "configuration" in sources else (),
    )


def _assumed(names: tuple[str, ...]) -> list[str]:
    if "lead times" in names:
        return ["No lead times are given, so no pipeline or safety stock is counted."]
    missing = " or ".join(name.replace("the lead", "lead") for name in names)
    stock = "safety stock" if names == ("Demand variation",) else "stock"
    return [f"No {missing} is given, so the {stock} for that is not counted."] if names else []
