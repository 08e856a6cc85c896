"""What the worksheet functions of a tender answer."""

from collections.abc import Callable

from solver.configuration import StageCosts
from solver.configuration.evaluation.baseline import lot_savings
from solver.core.ranges import percent
from xl_addin.addin.functions.call import Answer, Call, Unanswered
from xl_addin.addin.functions.chain_answers import _plan, _problem, _proven, _status
from xl_addin.errors import UserError


def _winners(stage: StageCosts) -> str:
    split = len(stage.sources) > 1
    return " + ".join(f"{s.vendor or s.option}{f' {percent(s.share)}' * split}" for s in stage.sources)


_OF_AN_ITEM: dict[str, Callable[[StageCosts], float | str]] = {
    "Vendor": _winners,
    "Price": lambda stage: float(sum(source.share * source.price for source in stage.sources)),
    "Spend": lambda stage: float(sum(source.spend for source in stage.sources)),
}


def _award(call: Call) -> Answer:
    result = _plan(call)
    stages = {stage.stage: stage for stage in result.costs.stages}
    if "Item" in call.given or "Component" in call.given:
        if "Item" not in call.given:
            raise UserError('"Component" is for one item. Add "Item" and its name.')
        item, component = call.one_of("Item", stages), call.one_of("Component", _OF_AN_ITEM, default="Vendor")
        _proven(result)
        return _OF_AN_ITEM[component](stages[item])
    described = {row.name: row.description for row in _problem(call).stages}
    saved = {
        (lot.stage.stage, lot.source.option): lot.saving for lot in lot_savings(_problem(call), result.costs)
    }
    rows: list[list[float | str]] = [
        [
            *(name, described.get(name) or "", source.vendor or source.option),
            *map(float, (source.share, source.price, source.spend)),
            *(saved.get((name, source.option), ""), _status(result)),
        ]
        for name, stage in stages.items()
        for source in stage.sources
    ]
    return [["Item", "Description", "Vendor", "Share", "Price", "Spend", "Saving", "Status"], *rows]


def _saving(call: Call) -> Answer:
    problem, result = _problem(call), _plan(call)
    known: dict[str, list[str | None]] = {
        "Item": [row.stage for row in problem.options],
        "Group": [row.group for row in problem.stages],
        "Vendor": [row.vendor for row in problem.options],
    }
    asked = {
        name: call.one_of(name, dict.fromkeys(filter(None, names)))
        for name, names in known.items()
        if name in call.given
    }
    lots = lot_savings(problem, _proven(result))
    if not lots:
        raise Unanswered("No item has a Baseline price.")
    if "Item" in asked and asked["Item"] not in {lot.stage.stage for lot in lots}:
        raise Unanswered("This item has no Baseline price.")
    labelled = (
        (lot, {"Item": lot.stage.stage, "Group": lot.stage.group, "Vendor": lot.source.vendor})
        for lot in lots
    )
    return float(sum(lot.saving for lot, labels in labelled if asked.items() <= labels.items()))


ANSWERS: dict[str, Callable[[Call], Answer]] = {"CW_AWARD": _award, "CW_SAVING": _saving}
