"""Scenarios worth trying, for a model that comes with none."""

from collections.abc import Iterator

from solver.configuration.analyses.risk.changes import Change, Names

_MORE_DUTY = 0.25
_DEARER = 0.10
_ANY_HOME = "domestic, home, local, national, inland, in-house, onshore"
_EU = (
    "EU, European Union, Europe, Austria, AT, Belgium, BE, Bulgaria, BG, Croatia, HR, Cyprus, CY, Czechia, "
    "Czech Republic, CZ, Denmark, DK, Estonia, EE, Finland, FI, France, FR, Germany, Deutschland, DE, "
    "Greece, GR, Hungary, HU, Ireland, IE, Italy, IT, Latvia, LV, Lithuania, LT, Luxembourg, LU, Malta, MT, "
    "Netherlands, NL, Poland, PL, Portugal, PT, Romania, RO, Slovakia, SK, Slovenia, SI, Spain, ES, "
    "Sweden, SE"
)
# The customs area of each currency. Any other code starts with the two letters of its country.
_HOMES = {
    **dict.fromkeys(("EUR", "CZK", "DKK", "HUF", "PLN", "RON", "SEK"), _EU),
    "USD": "United States, United States of America, USA, America",
    "GBP": "United Kingdom, UK, Great Britain, Britain, England, Scotland, Wales",
    **{"AUD": "Australia", "BRL": "Brazil", "CAD": "Canada", "CHF": "Switzerland", "CNY": "China, PRC"},
    **{"INR": "India", "JPY": "Japan", "KRW": "South Korea, Korea", "MXN": "Mexico", "NOK": "Norway"},
    **{"NZD": "New Zealand", "SGD": "Singapore", "TRY": "Turkey, Türkiye", "ZAR": "South Africa"},
}


def suggested(names: Names) -> list[Change]:
    """Each foreign origin's duty up, each currency dearer and each origin a month later.

    A model with neither origins nor currencies gets its bought stages dearer, and later, in their place.
    """
    month = max(1, round(names.problem.periods_per_year / 12))
    # With no cost of holding stock, a delay would seem to be free.
    timed = any(node.holding_rate for node in names.problem.network.nodes)
    changes = list(_abroad(names, month)) or list(_bought(names, month))
    return [change for change in changes if timed or change.what != "lead_time"]


def _foreign(names: Names, origins: list[str]) -> list[str]:
    """An origin with no duty is at home if its name fits the home currency.

    Where that currency does not tell, and other origins have a duty, any with none is taken to be at home.
    """
    code = (names.home or "").upper()
    homes = f"{_ANY_HOME}, {code[:2]}, {_HOMES.get(code)}".lower().split(", ")
    free = [name for name in origins if not any(names.duties(name).values())]
    at_home = [name for name in free if name.lower().replace(".", "") in homes]
    unplaced = free if code not in _HOMES and len(free) < len(origins) else []
    return [name for name in origins if name not in (at_home or unplaced)]


def _abroad(names: Names, month: int) -> Iterator[Change]:
    origins = names.quoting("origin")
    for name in _foreign(names, list(filter(names.duties, origins))):
        duty = max(names.duties(name).values()) + _MORE_DUTY
        yield Change(f"{name} duty at {100 * duty:.4g}%", "duty", name, duty, kind="origin")
    for name in names.quoting("currency"):
        yield Change(f"{name} {_DEARER:.0%} dearer", "exchange_rate", name, _DEARER, kind="currency")
    for name in origins:
        yield Change(f"{name} later", "lead_time", name, month, kind="origin")


def _bought(names: Names, month: int) -> Iterator[Change]:
    for node in names.problem.network.nodes:
        if not node.suppliers:
            yield Change(f"Bought parts {_DEARER:.0%} dearer", "price", node.name, _DEARER, kind="stage")
            yield Change("Bought parts later", "lead_time", node.name, month, kind="stage")
