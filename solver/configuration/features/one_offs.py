"""What is paid once in a contract, as a level year's part of it."""

from solver.configuration.terms.lines import CostLine
from solver.configuration.terms.scope import Amount

ONE_OFF = CostLine(
    key="one_off_cost",
    title="One-off cost",
    used=lambda problem: any(option.one_off_cost for option in problem.options),
    of_lot=Amount("One-off cost", lambda quote: quote.one_off_cost, per_unit=False),
)
SWITCHING = CostLine(
    key="switching_cost",
    title="Switching cost",
    used=lambda problem: any(stage.switching_cost for stage in problem.stages),
    of_lot=Amount("Switching cost", lambda quote: quote.switching_cost, per_unit=False),
)
