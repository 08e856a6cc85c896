"""What the words of an unfamiliar header suggest, such as the "qty" of PerAssemblyQty."""

import re
import unicodedata
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import NamedTuple

from xl_addin.imports.mapping import columns as c
from xl_addin.imports.mapping.tables import ALL_COLUMNS
from xl_addin.inputs.cell.unit_words import units_in
from xl_addin.inputs.layout.header_words import in_brackets, without_brackets
from xl_addin.inputs.schema.declarations import Column, Kind

_LONGEST = 120
_SHORT_FORMS = {
    **dict.fromkeys(("qty", "qnty", "qte", "quantite", "cantidad", "menge", "anzahl"), "quantity"),
    **dict.fromkeys(("no", "nr", "num", "nbr", "nummer"), "number"),
    **dict.fromkeys(("preis", "prix", "precio", "prezzo", "prijs", "prc"), "price"),
    **dict.fromkeys(("dt", "datum", "fecha"), "date"),
    **dict.fromkeys(("supplier", "supp", "vend", "lieferant", "fournisseur", "proveedor"), "vendor"),
    **{"avg": "average", "minimum": "min", "maximum": "max", "amt": "amount", "cust": "customer"},
    **{"comp": "component", "assy": "assembly", "asm": "assembly", "prod": "product", "matl": "material"},
}


def any_of(words: str) -> re.Pattern[str]:
    """Any of these words or phrases, which bars divide, in what `spaced` gives."""
    return re.compile(rf"\b(?:{words})\b")


_ID = "id|number|code|key|ref|reference|sku|ipn"
_FIGURE = "price|cost|quantity|amount|total|value|count|weight|time|date|day|week|rate|level|%"
_KIND = "type|category|subcategory|group|class|family|status|flag|rating|score"
_STOCK = "stock|hand|inventory|available|reserved|safety|reorder|backorder|balance"
_SPREAD = "sd|std|stdev|stddev|dev|deviation|sigma|variance|variability|cv"
_EXTRA = (
    "freight|shipping|transport|logistic|handling|duty|tariff|tax|vat|tooling|tool|mould|mold|nre|setup|"
    "set up"
    "|one off|one time|surcharge|fee|levy|packing|packaging|insurance|holding|carrying|ordering|fixed|"
    "discount"
    "|rebate|labor|labour|overhead|penalty|shortage|stockout"
)
_SUM = "total|subtotal|extended|extension|ext|line amount|line value|spend|sum|annual|revenue|value"
_PARTS = "part|item|product|material|sku|article|artikel|articulo|referencia|component|ingredient|p per n|pn"
_NO_PART = f"{_FIGURE}|{_KIND}|description|desc|text|vendor|manufacturer|mfr|mfg|unit|uom|revision|rev|line$"
_NO_DATE = "modified|updated|changed|cancell?ed|birth|expiry|valid|discontinued|last"

_TODAYS = "current|last|previous|prior|old|baseline|historical|incumbent|existing|today"
_NO_PRICE = (
    f"{_SUM}|{_EXTRA}|{_ID}|{_KIND}|date|quantity|time|day|week|center|centre|basis|break|term|currency|%"
    "|uom|change|increase|index|valid|round"
)

ID_LIKE = any_of(f"{_ID}|{_PARTS}")
# A price that is not on offer: what was paid, is hoped for, or was worked out from the bids.
BASELINE = any_of(f"{_TODAYS}|standard|std|average|moving")
NO_OFFER = any_of(
    "target|budget|estimate|estimated|engineer|should|benchmark|best|lowest|low|highest|high|median|mean|min|"
    "max|saving|difference|diff|variance|msrp|rrp"
)
SELLING = any_of("list|sale|sell|selling|retail")
SUMS = any_of(f"{_SUM}|amount")
TOTALS = any_of("total|subtotal|extended|extension|ext|line amount|line value|^amount$")
PRICED = any_of("price|cost")
# Figures that are understood, and may bear on a price, though no column of ours takes them.
EXTRAS = any_of(
    f"{_EXTRA}|capacity|max|yield|defect|defective|scrap|quality|risk|reliability"
    "|co 2|carbon|emission|esg|score|rating"
)
# Figures that have no bearing on the model.
UNRELATED = any_of(
    f"{_ID}|{_KIND}|{_STOCK}|line|pos|position|seq|sequence|find|index|row|rank|revision|rev|version|year|month|"
    "quarter|weight|mass|kg|length|width|height|depth|size|dimension|diameter|thickness|color|colour|zip|"
    "postal|phone|fax|plant|site|warehouse|location|store|bin|hs|hts|ean|upc|gtin|barcode|drawing|shelf|"
    "latitude|longitude|on order|on time|otd|otif|margin|profit|operation|item|order$|document|invoice$|via|"
    "employee|priority|unnamed|account|org|organization|company|record|page|age"
)
PURCHASE = any_of(
    "po|purchase|purchasing|purchased|procurement|ebeln|bestellung|goods? receipt|gr|grn|inbound|me2\\w"
)
SALE = any_of("sale|sold|so|customer|client|ship to|billing|shop|demand|usage|consumption|financial|lineitem")
# Numbers under these words name no part, whatever other files they may be found in.
OF_SOMETHING_ELSE = any_of(
    f"{_FIGURE}|{_KIND}|{_STOCK}|order|po|invoice|document|customer|vendor|employee|line|plant|warehouse|year"
)
_OF_ANOTHER_MEASURE = any_of(
    "weight|size|dimension|length|volume|time|freight|moq|capacity|pack|state|country"
)
# A name that ends in a legal form.
COMPANY = re.compile(
    r"[^:]{2,60}\b(gmbh|ag|kg|inc|llc|ltd|limited|corp|corporation|plc|s\.?a\.?s?|s\.?r\.?l|s\.?p\.?a|sarl|b\.?v|"
    r"n\.?v|ab|oy|a/s|pty|pvt|de c\.?v|co|company)\.?",
    re.IGNORECASE,
)
MOVEMENT = any_of("movement|mvt|bwart|ledger|inventory transaction|stock transaction")


class _Clue(NamedTuple):
    wanted: re.Pattern[str]
    barred: re.Pattern[str]


def _clue(wanted: str, barred: str = "$^") -> _Clue:
    return _Clue(any_of(wanted), any_of(barred))


_NO_LEVEL = _clue("level", "price|cost|quantity|time|weight|rate|revision|rev|version|week|day")
_QUANTITY = f"{_STOCK}|min|max|price|cost|date|unit of|uom|pack|pkg|package|multiple|break|code|on order"
_ORDER_DATE = (
    "due|promised?|expected|planned|required|requested|received?|receipt|arrival|deliver\\w*|ship\\w*"
)
_VENDOR = _clue(
    "vendor|bidder|seller|contractor",
    f"{_FIGURE}|{_KIND}|{_PARTS}|term|inco|country|city|address|contact|email|phone|currency|note|comment",
)
_CLUES: Mapping[Column, _Clue] = {
    c.PART: _clue(f"{_PARTS}|model|drawing|stock code", f"{_NO_PART}|parent|assembly|line item$|line number"),
    c.COMPONENT: _clue("component|child|ingredient|sub part|raw material", f"{_NO_PART}|parent"),
    c.PARENT: _clue(
        "parent|assembly|father|finished|fg|where used|next higher|nha|recipe|kit",
        f"{_NO_PART}|component|child|sub",
    ),
    c.DESCRIPTION: _clue(
        "description|desc|designation|descripcion|(item|part|material) text",
        "vendor|customer|parent|category",
    ),
    c.LEVEL: _clue("level|lvl|indent|niveau|nivel", f"{_STOCK}|service|revision|rev|price|risk|top"),
    c.USED: _clue(
        "quantity|usage|qpa|per (assembly|parent|unit)|unit per|required|needed|consumption",
        f"{_QUANTITY}|total|extended|cumulative|annual|batch|base|order|scrap|weight|time",
    ),
    c.SCRAP: _clue("scrap|waste|wastage|attrition|loss", "cost|value|quantity|code"),
    c.STARTS: _clue(
        "(valid|effective|eff|price|quote|applicable) (from|date|start|on)|start|since|^effective$|as of",
        "sell|end|to",
    ),
    c.ENDS: _clue(
        "end|until|expiry|expiration|expire|(valid|effective|eff) (to|thru|through|out)", "sell|item"
    ),
    c.COST: _clue("price|cost|unit rate|bid|quoted?|offer", _NO_PRICE),
    c.BASELINE: _clue(
        f"({_TODAYS}) (\\w+ )*(price|cost)|(price|cost) (paid|today|last year)",
        f"{_NO_PRICE}|standard|std|bid|quoted?|offer|list|sale|sell|selling|retail|target",
    ),
    c.INCUMBENT: _clue(f"({_TODAYS}) (\\w+ )*(vendor|source)", _VENDOR.barred.pattern),
    c.ONE_OFF_COST: _clue(
        "tooling|tool|mould|mold|nre|one off|one time|non recurring",
        f"{_ID}|{_KIND}|per|unit|piece|each|amorti\\w*|lead|day|week|life|cavity|annual|yearly|quantity|%",
    ),
    c.LEAD_TIME: _clue(
        "lead|leadtime|lt|availability|turnaround|delai|plazo|lieferzeit|"
        "(deliver|delivery|production|manufacture|manufacturing|make) (\\w+ )?(time|day|week)|"
        "(day|week) to (deliver|manufacture|make|produce|ship)",
        f"{_SPREAD}|{_KIND}|transit|transport|shipping|date|demand|min|max|unit|uom|on time|cost|safety|"
        "offset",
    ),
    c.VENDOR: _VENDOR,
    c.LISTED_VENDOR: _VENDOR,
    c.VENDOR_CODE: _clue("id|code|number|key", "postal|zip|phone|fax|tax|vat|country|currency|bank|term"),
    c.MOQ: _clue("moq|min (\\w+ )?(quantity|order|purchase|buy|lot)", "value|amount|price|cost|stock"),
    c.PAYMENT_TERMS: _clue("payment (term|day)|pay term", _ID),
    c.INCOTERM: _clue("inco|incoterm|inco term", "location|place|version"),
    **{
        column: _clue(wanted, f"{_SUM}|{_ID}|{barred}")
        for column in c.QUOTE
        for field, wanted, barred in (
            ("duty", "duty|tariff|import tax|customs rate|ad valorem", "amount|cost|paid|free|per|date"),
            ("freight", "(freight|shipping) (\\w+ )?(per unit|each)|unit (freight|shipping)", "time|day"),
            ("discount", "discount", "amount|cash|early|prompt|volume|price|day|quantity|threshold"),
            ("origin", "origin", "port|city"),
            ("transit_time", "transit", f"{_SPREAD}|cost|quantity|stock|in"),
            (
                "lead_time_sd",
                f"(lead|leadtime|lt) (\\w+ )*({_SPREAD})|({_SPREAD}) (\\w+ )*lead",
                "variance|cv",
            ),
            ("valid_until", "valid (to|until|thru|through)|expiry|expiration|effective to", "sell"),
        )
        if column.field == field
    },
    c.MEAN: _clue(
        "demand|(average|mean|daily|weekly|monthly) (\\w+ )?(usage|sale|consumption|volume|quantity|unit)",
        f"{_SPREAD}|{_KIND}|{_ID}|date|max|min|peak|lead|price|cost|value",
    ),
    c.SD: _clue("sd|std|stdev|stddev|deviation|sigma", "lead|lt|time|price|cost|pack"),
    c.VOLUME: _clue(
        "eau|(annual|yearly) (\\w+ )?(usage|volume|quantity|consumption|unit)|(usage|volume|quantity) per "
        "year",
        "value|spend|cost|price|max|capacity",
    ),
    c.DATE: _clue("date|created|ordered|placed|time|timestamp|day|week|month|period", _NO_DATE),
    c.ORDERED: _clue("date|created|ordered|placed", f"{_NO_DATE}|{_ORDER_DATE}"),
    c.RECEIVED: _clue(
        "received?|receipt|arrival|arrived|delivered|delivery|gr|grn",
        "due|promised?|expected|planned|required|requested|scheduled|estimated|last|confirmed",
    ),
    c.SOLD: _clue(
        "quantity|unit sold|sold|demand|usage|consumption|volume|piece|pc|issued",
        f"{_QUANTITY}|per|forecast|open|remaining|rejected|returned|cancell?ed|received|to|value|amount",
    ),
    c.FORECAST: _clue("forecast|fcst", "low|high|error|date|accuracy|value"),
    c.CUSTOMER: _clue("customer|client|sold to|ship to", f"{_PARTS}|{_FIGURE}"),
    c.LINE_TYPE: _clue(
        "(movement|transaction|txn|entry|document|doc) (type|code|kind)|direction|in per out|^movement$"
    ),
    c.ORDER: _clue(
        "(order|po|so|document|doc|invoice)( ?(id|number|key|ref|reference))?$|ebeln|vbeln",
        "on order|per|min|max|sort|line|detail",
    ),
    c.STATUS: _clue(
        "status|lifecycle|life cycle|active|inactive|cancell?ed|cancellation|void|voided|deleted|deletion|"
        "blocked|obsolete|discontinued",
        "preferred|quantity|amount|marital|ontime|time|stock|ingredient",
    ),
}


@cache
def _vocabulary() -> frozenset[str]:
    known = (word for column in ALL_COLUMNS for word in (column.header, *column.synonyms, *column.fallbacks))
    patterns = (pattern.pattern for clue in _CLUES.values() for pattern in clue)
    text = " ".join([*(word for word in known if not word.isupper()), *patterns, UNRELATED.pattern])
    words = re.findall("[a-z]{3,}", re.sub(r"\\\w", " ", text).lower())
    return frozenset([*words, *(f"{word}s" for word in words), *_SHORT_FORMS, "id", "to", "of", "po", "is"])


@lru_cache(maxsize=4096)
def _parted(word: str) -> tuple[str, ...] | None:
    """The fewest known words that were run together to make this one."""
    if word in _vocabulary():
        return (word,)
    splits = [
        (word[:k], *rest)
        for k in range(2, len(word) - 1)
        if word[:k] in _vocabulary() and (rest := _parted(word[k:]))
    ]
    return min(splits, key=len, default=None)


@lru_cache(maxsize=4096)
def split(text: str) -> tuple[str, ...]:
    """The words of a header in lower case, however they were run together."""
    plain = "".join(
        ch for ch in unicodedata.normalize("NFKD", text[:_LONGEST]) if not unicodedata.combining(ch)
    )
    plain = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", plain)
    found = re.findall(r"[^\W\d_]+|\d+|[%$€£¥]", plain.replace("#", " number ").replace("/", " per ").lower())
    return tuple(part for word in found for part in (len(word) > 5 and _parted(word)) or (word,))


@lru_cache(maxsize=4096)
def spaced(text: str) -> str:
    """The same in the singular, with short forms written out."""
    singular = (re.sub(r"(?<=..[^su])s$", "", _SHORT_FORMS.get(word, word)) for word in split(text))
    return " ".join(_SHORT_FORMS.get(word, word) for word in singular)


def suggests(text: str, column: Column) -> bool:
    clue, words = _CLUES.get(column), spaced(text)
    return bool(clue and clue.wanted.search(words) and not clue.barred.search(words))


def note_in(text: str, column: Column) -> str:
    """What a header says of its unit, such as the days of LeadTimeDays."""
    if not column.kind.is_number or column is c.VOLUME:
        return ""
    words, kept = split(without_brackets(text)), []
    for before, word in zip(("", *words), words, strict=False):
        units = units_in(word)
        if before in ("per", "je", "pro", "pour", "por") and column.kind is Kind.MONEY:
            kept += ["per", word]
        elif units.currency or units.percent or (len(word) > 1 and word != "min" and units.time):
            kept += [before, word] if before in ("working", "business", "calendar") else [word]
        elif units.scale and column is not c.USED:
            kept.append(word)
    return " ".join([*kept, in_brackets(text)]).strip()


def rules_out(text: str, column: Column) -> bool:
    """Whether a header's words outweigh cells that look like those of `column`."""
    clue = _CLUES.get(column) if column is not c.LEVEL else _NO_LEVEL
    barred = clue.barred if clue else OF_SOMETHING_ELSE if column.field != "unit" else _OF_ANOTHER_MEASURE
    return bool(barred.search(spaced(text))) and column not in (c.CURRENCY, c.INCOTERM)


def is_understood(words: str) -> bool:
    """Whether figures under these words are known to be no quantity, price or lead time of ours."""
    return any(each.search(words) for each in (UNRELATED, SUMS, EXTRAS, BASELINE, NO_OFFER, SELLING))
