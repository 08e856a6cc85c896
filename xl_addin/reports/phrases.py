"""How amounts, counts and lists read in a sentence, for every model."""

from collections.abc import Iterable, Sequence

from solver.core.ranges import figure

# A difference below this is rounding.
HALF_CENT = 0.005


def money(amount: float) -> str:
    """Whole units, but cents for an amount so small that they matter."""
    return f"{amount:,.0f}" if abs(amount) >= 100 else figure(amount)


def money_unit(currency: str | None) -> str:
    return f"Money is in {currency or 'the currency of the inputs'}"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def duration(time: float, periods: str) -> str:
    """`periods` is a plural, such as "weeks"."""
    return f"{figure(time)} {periods.removesuffix('s') if time == 1 else periods}"


def share(part: float, whole: float) -> str:
    ratio = part / whole if whole else 0.0
    return "under 0.01%" if ratio < 0.0001 else f"{ratio:.2%}" if ratio < 0.01 else f"{ratio:.1%}"


def money_and_share(part: float, whole: float) -> str:
    return f"{money(part)} ({share(part, whole)})"


def capped(items: Sequence[str], most: int) -> Sequence[str]:
    """The items, or the first few and a count of the rest."""
    return items if len(items) <= most else [*items[: most - 1], f"{len(items) - most + 1:,} more"]


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def quoted_names(names: Iterable[str], most: int = 3) -> str:
    return listed(capped([f'"{name}"' for name in names], most))


def sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."
