"""Whether two names may be those of one firm, and whether a text names one."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from difflib import SequenceMatcher

from xl_addin.inputs.cell.names import name_key

_LEGAL_FORM = re.compile(
    r"( (gmbh|ag|kg|inc|llc|ltd|limited|corp|corporation|plc|sas?|srl|spa|sarl|bv|nv|ab|oy|pty|pvt|de cv"
    r"|co))+$"
)
_A_SLIP = 0.8
_BETWEEN = r"\W+"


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


def firms_named(texts: Mapping[str, str], firms: Iterable[str]) -> dict[str, set[str]]:
    """For each of the texts that names any of the firms, those that it names."""
    words = {name: re.findall(r"\w+", name.casefold()) for name in firms}
    firsts = Counter(first for some in words.values() for first in some[:1])
    # People shorten "Halvern Metall GmbH" to its first word, unless that would not tell it from others.
    short = {v: w[:1] if w and len(w[0]) > 3 and firsts[w[0]] == 1 else w for v, w in words.items()}
    patterns = {
        firm: re.compile(rf"\b{_BETWEEN.join(some)}\b")
        for firm, some in short.items()
        if len("".join(some)) > 2
    }
    named = {
        key: {firm for firm, pattern in patterns.items() if pattern.search(text.casefold())}
        for key, text in texts.items()
    }
    return {key: some for key, some in named.items() if some}
