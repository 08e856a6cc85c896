"""What the Negotiate sheet and the vendors' pages share: prices as quoted, and who is in the running."""

from collections.abc import Callable, Iterable, Sequence

from solver.configuration import BreakEven
from solver.core.ranges import figure
from xl_addin.reports import theme
from xl_addin.reports.page import Cells, Column


def break_even_format(items: Iterable[BreakEven]) -> str:
    return theme.FINE if any(map(needs_fine_prices, items)) else theme.CENTS


def needs_fine_prices(item: BreakEven) -> bool:
    """Whether rounding to cents would blur the price, or its distance from the break-even."""
    move = abs((item.break_even_price or 0.0) - item.price)
    return 0 < item.price < 1 or 1e-6 < move < 0.05


def basis(item: BreakEven) -> str | None:
    """Such as "EUR per 100 kg". None for a plain price."""
    per = " ".join(filter(None, [figure(item.price_per) if item.price_per != 1 else None, item.unit]))
    return " ".join(filter(None, [item.currency, per if per in ("", "each") else f"per {per}"])) or None


def basis_cells(items: Sequence[BreakEven]) -> Cells:
    return {
        Column("MOQ", theme.WHOLE): [item.moq or None for item in items],
        Column("Quoted in"): list(map(basis, items)),
    }


def barred_by_marks(items: Sequence[BreakEven]) -> Callable[[BreakEven], bool]:
    """Tells the options that no price would let in, as they are Excluded or a rival is Required."""
    settled = {item.stage for item in items if item.use == "required" and not item.may_share}
    return lambda item: item.use == "excluded" or (item.stage in settled and not item.chosen)
