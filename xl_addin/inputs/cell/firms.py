"""Whether two names may be those of one firm."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import SequenceMatcher

from xl_addin.inputs.cell.names import name_key

_LEGAL_FORM = re.compile(
    r"( (gmbh|ag|kg|inc|llc|ltd|limited|corp|corporation|plc|sas?|srl|spa|sarl|bv|nv|ab|oy|pty|pvt|de cv"
    r"|co))+$"
)
_A_SLIP = 0.8


def name_and_form(name: str) -> tuple[str, str]:
    """A firm's own words and its legal form, with no punctuation or accents."""
    letters = unicodedata.normalize("NFKD", name_key(name).replace(".", ""))
    plain = " ".join(re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", letters))) or name
    form = found[0] if (found := _LEGAL_FORM.search(plain)) else ""
    return plain.removesuffix(form), form.replace("limited", "ltd").replace("corporation", "corp")


def is_same_firm(one: str, other: str) -> bool:
    return name_and_form(one)[0] == name_and_form(other)[0]


def much_like(name: str, others: Iterable[str]) -> str | None:
    """Another whose name begins as this one does, or differs by a slip. Not "Vendor B" for "Vendor A"."""
    own = name_and_form(name)[0].split()

    def is_like(other: str) -> bool:
        words = name_and_form(other)[0].split()
        pairs = list(zip(own, words, strict=False))
        slips = (a == b or (len(a) > 4 and SequenceMatcher(None, a, b).ratio() >= _A_SLIP) for a, b in pairs)
        is_numbered = any(a != b and any(map(str.isdigit, a + b)) for a, b in pairs)
        return (all(slips) and not is_numbered) or "".join(own) == "".join(words)

    return next((other for other in others if other != name and is_like(other)), None)
