"""What can be wrong between the parts and their chain."""

from collections.abc import Iterator

from solver.configuration.terms.selection import if_used
from solver.core.ranges import suggestion
from solver.errors import Flaw
from solver.parts.chain.variants import rules_only_about
from solver.parts.rows import Inputs

# The chain cost is held for every part, period of introduction and period of use.
_MOST_STATES = 2_000_000


def chain_flaws(problem: Inputs) -> Iterator[Flaw]:
    chain, stage = problem.chain, problem.chain_stage

    def flaw(message: str, fix: str) -> Flaw:
        return Flaw(message, fix, field="chain_stage")

    if chain is None:
        yield flaw(f'The chain stage is "{stage}", but there is no supply chain.', "Add one, or clear this.")
        return
    stages = dict.fromkeys(option.stage for option in chain.options)
    if stage is None:
        yield flaw("There is a supply chain, but no chain stage.", "Name the stage that buys the part.")
        return
    if stage not in stages:
        yield flaw(
            f'The chain stage "{stage}" is unknown.', f"{suggestion(stage, stages)} add it to the chain."
        )
        return
    if problem.is_family:
        message = "A part can be chosen with its supply chain for one product, but this is a family."
        yield flaw(message, "Clear the chain stage, or keep one product.")
    elif len(problem.parts) * len(problem.periods) ** 2 > _MOST_STATES:
        size = f"{len(problem.parts):,} parts over {len(problem.periods):,} periods"
        yield flaw(f"{size} are too many to choose with a chain.", "Use fewer parts or longer periods.")
    if not chain.network.nodes[chain.network.index[stage]].curve.mean:
        yield flaw(f'The chain has no demand for "{stage}" to scale.', "Give its end items a mean demand.")
    if any(row.name == stage and row.max_share < 1 for row in chain.stages):
        yield flaw(f'"{stage}" has a max share, but the part is its only source.', "Clear that max share.")
    if chain.terms.weights:
        message = "A part cannot be chosen with a chain whose rules have weights, as those are not money."
        yield flaw(message, "Clear the weights, or the chain stage.")
    quoting = {option.vendor for option in chain.options if option.stage != stage}
    for row in rules_only_about(chain, stage):
        if (row.at_least or 0) > 0 and not if_used(row):
            message = f'A rule asks for business that only "{stage}" can give, where the part is used.'
            yield flaw(message, "Clear its At least: a part has no vendor.")
    for vendor, rule in chain.terms.committed.items():
        if vendor not in quoting and rule.cell.table != "rules":
            message = f'"{vendor}" has a min spend, but quotes only for "{stage}", where the part is used.'
            yield flaw(message, "Clear that min spend: a part has no vendor.")
    priced = {row.part for row in problem.costs}
    for index, part in enumerate(problem.parts):
        if part.lead_time is None and part.name in priced:
            fix = "Enter one in the chain's periods, since there is a chain stage."
            yield Flaw(f'"{part.name}" has no lead time.', fix, "parts", index, "lead_time")
