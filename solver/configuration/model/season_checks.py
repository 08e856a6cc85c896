"""What can be wrong with seasons."""

from collections.abc import Iterator

from solver.configuration.model.rows import Inputs
from solver.errors import Flaw


def season_flaws(problem: Inputs) -> Iterator[Flaw]:
    if problem.seasons:
        yield Flaw("This release cannot plan for seasons.", "Clear them, or rename the sheet.", "seasons", 0)
