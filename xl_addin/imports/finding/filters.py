"""Which rows of a source count: none that is cancelled or obsolete, and of stock movements only issues."""

import re
from collections import defaultdict

from xl_addin.imports.finding import clues
from xl_addin.imports.finding.reader import Reader
from xl_addin.imports.finding.samples import NO, YES
from xl_addin.imports.mapping import columns as c
from xl_addin.imports.mapping.entries import KEEP
from xl_addin.imports.mapping.source_map import ANY_MARK, Filter, SourceMap, Use
from xl_addin.imports.mapping.tables import LONG, Holds
from xl_addin.inputs.cell.fault_log import some_quoted
from xl_addin.inputs.cell.names import name_key, name_of
from xl_addin.inputs.cell.number_text import written

_MOST_STATUSES = 30
_VOID = re.compile(
    r"(?!.*\b(?:not|non|partial|partially|partly)\W+(?!approved))"
    r"(?:.*\b(?:cancel(?:l?ed|lation)?|void(?:ed)?|draft|rejected|deleted|obsolete|inactive|expired|superseded|"
    r"withdrawn|discontinued|blocked|disqualified|declined|not approved|unapproved|eol|end of life|"
    r"phased? out|retired|refunded|storniert|gesperrt|annull?[ée][de]?)\b.*"
    r"|do not use|quote|quotation(?: sent)?|rfq(?: sent)?|lost|test)",
    re.IGNORECASE,
)
# Words that make a column one of statuses under any header, and others that are as sound.
_SURELY_SOUND = "active|approved|released|confirmed|completed|shipped|delivered|invoiced|paid|valid|fulfilled"
_SOUND = re.compile(
    rf"{_SURELY_SOUND}|open|complete|done|received|sales order|purchase order|sale|submitted|unfulfilled|new|"
    r"partial(ly \w+)?|pending|current|posted|preferred|qualified|(in )?production|placed|ordered|in "
    r"process|processing|resolved|"
    r"accepted|late|on time|in transit|on hold|back ?order(ed)?|disputed|unpaid|authorized|to \w+( and \w+)?",
    re.IGNORECASE,
)
# Headers under which any mark strikes a row out, and those under which a no does.
_STRIKES = clues.any_of(
    "cancell?ed|cancellation|void|voided|deleted|deletion|blocked|obsolete|discontinued|inactive|disabled|"
    "rejection|dnp"
)
_ADMITS = clues.any_of("active|enabled|buying|default")
# SAP's issues to cost centres, projects, orders and customers, each with its reversal.
_ISSUES = re.compile(
    r"(2[0-9]|60)[12]\b|.*\b(issue|sale|consum|ship|out\b|usage|dispatch|withdraw)", re.IGNORECASE
)
_NO_DEMAND = re.compile(
    r"[13-57]\d\d\b|6[4-7]\d\b|.*(transfer|scrap|adj|count|purchase|receipt|output|opening|initial)",
    re.IGNORECASE,
)


def add_filters(source: SourceMap, reader: Reader) -> None:
    """Those that are given for a column take the place of every guess about it."""
    for n, label in source.heads.labels.items():
        entries = reader.given.filters.get(name_key(label), ())
        source.filters += [Filter(n, entry.says(KEEP), entry.value) for entry in entries]
    given = {each.n for each in source.filters}
    source.given |= given
    named = {each.n for each in reader.candidates(c.STATUS)}
    for n in source.heads.labels:
        is_status = n in source.uses and source.uses[n].column is c.STATUS
        if is_status or (n in reader.free and n not in source.uses and n not in source.heads.dated):
            _add_statuses(source, reader, n, is_status or n in named, n in given)
    if source.holds is Holds.ORDERS and (types := source.at(c.LINE_TYPE)) and types not in given:
        _keep_issues(source, reader, types)


def _add_statuses(source: SourceMap, reader: Reader, n: int, is_named: bool, is_given: bool) -> None:
    if not is_named and len(set(reader.sample.cells(n))) > _MOST_STATUSES:
        return
    values, words = sorted(_all_names(source, n)), reader.found.words(n)
    void = [value for value in values if _VOID.fullmatch(value)]
    # A closed order was filled, but a closed quote may be over.
    sound = [
        each
        for each in values
        if _SOUND.fullmatch(each) or (each.lower() == "closed" and source.holds in LONG)
    ]
    others = [value for value in values if value not in (*void, *sound)]
    if is_named and _STRIKES.search(words):
        void, others = [ANY_MARK], []
    elif is_named and _ADMITS.search(words) and all(NO.fullmatch(v) or YES.fullmatch(v) for v in values):
        void, others = [value for value in values if NO.fullmatch(value)], []
    elif words == "state" and not (void or sound):
        return
    elif not is_named and not (
        len(values) > 1 and any(re.fullmatch(_SURELY_SOUND, v.lower()) for v in sound)
    ):
        if void and n not in {each.n for each in source.filters}:
            label = source.heads.labels[n]
            message = f'Rows that say {some_quoted(void)} under "{label}" were taken like the rest.'
            source.doubts.append((source.place(n), message, "To leave them out, say so on Mapping."))
        return
    source.uses[n] = Use(c.STATUS)
    if is_given:
        stated = {name_key(each.value) for each in source.filters if each.n == n}
        is_settled = ANY_MARK in stated or any(each.keep for each in source.filters if each.n == n)
        others = [
            each for each in (*void, *others) if not is_settled and name_key(each) not in {*stated, ANY_MARK}
        ]
    else:
        source.filters += [Filter(n, False, value) for value in void]
    if others and len(values) > 1:
        message = f"Rows with the status {some_quoted(others)} were taken like the rest."
        source.doubts.append((source.place(n), message, "To leave any out, say so on Mapping."))
        if reader.trade != "purchases" or source.holds not in LONG:
            source.ask(
                n,
                f"Do rows with the status {some_quoted(others)} count? If not, add a row to Leave out each.",
            )


def _all_names(source: SourceMap, n: int) -> set[str]:
    """A rare status may be on no row of the sample."""
    k, rows = n - source.sheet.left, source.sheet.rows[source.heads.row - source.sheet.top + 1 :]
    return set(map(name_of, {row[k] for row in rows if k < len(row)})) - {"", source.heads.texts.get(n)}


def _keep_issues(source: SourceMap, reader: Reader, n: int) -> None:
    if not (quantity := source.at(c.SOLD)):
        return
    sums: dict[str, float] = defaultdict(float)
    for kind, cell in reader.sample.rows([n, quantity]):
        sums[name_of(kind)] += number.value if (number := written(cell)) else 0.0
    kinds = sorted(_all_names(source, n))
    issues = [kind for kind in kinds if _ISSUES.match(kind) and not _NO_DEMAND.match(kind)]
    others = [kind for kind in kinds if kind not in issues]
    signed = sum(sums[kind] for kind in issues) < 0
    moves = clues.MOVEMENT.search(clues.spaced(f"{source.heads.labels[n]} {source.sheet.name}"))
    inward = any(re.match(r"(?i)10[1-5]\b|.*\b(purchase|receipt|in\b|transfer)", kind) for kind in others)
    if not (moves or signed or inward or sum(sums.values()) < 0):
        return
    unclear = [kind for kind in others if not _NO_DEMAND.match(kind) and (sums[kind] < 0 or not signed)]
    unclear = [kind for kind in unclear if kind.lower() != "in"]
    reversals = [kind for kind in issues if not signed and re.match(r"\d\d2\b", kind)]
    kept = [kind for kind in issues if kind not in reversals] or [kind for kind in kinds if sums[kind] < 0]
    source.filters += [Filter(n, True, kind) for kind in kept or kinds[:1]]
    if unclear or reversals or not issues:
        source.given.discard(n)
        source.ask(
            n, f'Which of {some_quoted(kinds)} under "{source.heads.labels[n]}" are demand? Keep only those.'
        )
