"""What only shows once a chain's volumes are known: a stage that its options cannot supply."""

import math
from collections.abc import Iterator
from dataclasses import replace

from solver.configuration.model.network import Network
from solver.configuration.model.node import Node
from solver.configuration.model.plan import share_flaws
from solver.configuration.model.promise_checks import broken_promises
from solver.configuration.model.rows import Inputs
from solver.configuration.model.splits import Sharing
from solver.core.ranges import figure
from solver.errors import Flaw, InfeasibleError, ProblemError

MOST_WAYS = 50_000


def needs_checking(problem: Inputs) -> bool:
    return bool(
        problem.fixed_shares
        or any(stage.max_sources or stage.max_share < 1 for stage in problem.stages)
        or any(option.capacity is not None for option in problem.options)
    )


def check_splits(problem: Inputs, network: Network) -> None:
    flaws = [
        flaw for node in network.nodes if node.fixed_shares for flaw in share_flaws(node, node.fixed_shares)
    ]
    free = [node for node in network.nodes if not node.fixed_shares]
    flaws += [_too_many(problem, node) for node in free if node.split_count > MOST_WAYS]
    if flaws:
        raise ProblemError(flaws)
    if clashes := [_advice(problem, node) for node in free if not _fits(node, node.sharing)]:
        raise InfeasibleError(clashes)
    nodes = network.nodes
    suppliers = {node.name: [nodes[h].name for h in node.suppliers] for node in nodes}
    fastest = {node.name: min(way.lead_time for way in node.ways) for node in nodes if not node.hold_stock}
    if clashes := list(broken_promises(problem, suppliers, fastest)):
        raise InfeasibleError(clashes)


def _fits(node: Node, sharing: Sharing) -> bool:
    return any(sharing.splits(node.open_quotes, set(node.marked("required"))))


def _too_many(problem: Inputs, node: Node) -> Flaw:
    message = f'"{node.name}" can be split in {node.split_count:,} ways, and the limit is {MOST_WAYS:,}.'
    fix = "Allow it fewer sources, exclude some of its options, or use a larger Share step."
    return Flaw(message, fix, *_place(problem, node, "max_sources"))


def _advice(problem: Inputs, node: Node) -> Flaw:
    sharing, volume = node.sharing, figure(node.sharing.volume)
    message = f'No award of the {volume} units a year of "{node.name}" keeps its rules.'
    if fixes := list(_easings(node)):
        return Flaw(
            message,
            f"Set its {' or its '.join(text for _, text in fixes)}.",
            *_place(problem, node, fixes[0][0]),
        )
    room = sum(max(quote.capacity * quote.good for quote in breaks) for breaks in node.open_quotes.values())
    if room < sharing.volume:
        message = f'"{node.name}" needs {volume} units a year, but its options can supply {figure(room)}.'
        return Flaw(message, "Raise a Capacity, or add an option.", *_place(problem, node, "capacity"))
    fix = "Raise its Max sources and Max share, use a smaller Share step, or add an option."
    return Flaw(message, fix, *_place(problem, node, "capacity"))


def _easings(node: Node) -> Iterator[tuple[str, str]]:
    """Each rule of the stage that is enough to ease, at the nearest value that works."""
    sharing = node.sharing
    for sources in range(sharing.max_sources + 1, min(len(node.open_quotes), sharing.steps) + 1):
        wider = replace(sharing, max_sources=sources)
        if math.comb(len(node.open_quotes), sources) * math.comb(sharing.steps - 1, sources - 1) > MOST_WAYS:
            break
        if _fits(node, wider):
            yield "max_sources", f"Max sources to {sources}"
            break
    for step in range(math.floor(sharing.max_share * sharing.steps) + 1, sharing.steps + 1):
        if _fits(node, replace(sharing, max_share=step / sharing.steps)):
            yield "max_share", f"Max share to {math.ceil(1e4 * step / sharing.steps - 1e-6) / 100:g}%"
            break


def _place(problem: Inputs, node: Node, field: str) -> tuple[str, int, str]:
    """The stage's row where it has one for this field, and else one of its options."""
    for index, stage in enumerate(problem.stages):
        if stage.name == node.name and field != "capacity":
            return "stages", index, field
    rows = [
        (option.capacity is None, n) for n, option in enumerate(problem.options) if option.stage == node.name
    ]
    unlimited, index = min(rows)
    return "options", index, "stage" if unlimited else "capacity"
