"""Hands lists of steps to the add-in's VBA, as text. `vba/runner.cls` and `vba/step.cls` are the other end.

Only text crosses into a macro on a Mac. It is plain ASCII, in which <00E9> stands for any other letter or
for a separator: ` between steps, | between their fields or rows, and ~ between the items of a list or row.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import is_dataclass

import xlwings as xw

from xl_addin.areas import Area
from xl_addin.errors import UserError
from xl_addin.hosts.live import native
from xl_addin.hosts.live.session import log, optional
from xl_addin.hosts.live.steps import Step

Rows = list[list[str]]

# Raise it, here and in runner.cls, with any change to the steps. An add-in with another is not sent any.
REVISION = 4
_END = "`end"
# What every installed add-in calls the steps that concern the click itself.
_OWN = "desk"
# Less than the 32,767 letters at which Excel cuts a text in many places.
_LONGEST_REQUEST = 30_000


class Refused(Exception):
    """Excel would not take a step."""


class Batches:
    """The add-in's `macro`, which serves only the Python that holds the `ticket` of a click."""

    def __init__(self, app: xw.App, macro: str, ticket: int) -> None:
        self._app, self._macro, self._ticket = app, macro, str(ticket)

    def hello(self) -> tuple[str, str]:
        """The add-in's revision, and the workbook of the click, or "" if that has been closed."""
        [[revision, book]] = self._tell(f"{_OWN}.hello|")
        return revision, book

    def arrive_whole(self) -> bool:
        """Excel for Mac drops long texts in other places, so try one each way before relying on it."""
        probe = "x" * _LONGEST_REQUEST
        with suppress(Refused):
            return self._tell(f"{_OWN}.echo|text:s{probe}|") == [[probe]]
        return False

    def leave(self) -> None:
        # The user may have quit Excel meanwhile.
        with suppress(Exception):
            self._tell(f"{_OWN}.leave|")

    def restore(self) -> None:
        self._tell(f"{_OWN}.restore|")

    def take(self, book: str, steps: Sequence[Step], quietly: bool) -> Iterator[Rows | Refused]:
        """What came of each step, up to a needed one that was refused."""
        opening = f"!{_OWN}.open|book:{_typed(book)}|quietly:{_typed(quietly)}|"
        for lines in _in_requests(map(spelled, steps)):
            opened, *outcomes = self._send([opening, *lines])
            if isinstance(opened, Refused):
                raise opened
            yield from outcomes

    def _tell(self, line: str) -> Rows:
        [outcome] = self._send([line])
        if isinstance(outcome, Refused):
            raise outcome
        return outcome

    def _send(self, lines: Sequence[str]) -> list[Rows | Refused]:
        reply = native.run_macro(self._app, self._macro, self._ticket, "`".join(lines) + _END)
        # A Mac gives an empty reply, and no error, for a macro that did not run.
        if not isinstance(reply, str) or not reply.endswith(_END):
            raise Refused(f"The add-in replied {reply!r:.200}")
        return [_outcome(part) for part in reply.removesuffix(_END).split("`")]


@contextmanager
def greeted(app: xw.App, macro: str, ticket: int | None) -> Iterator[tuple[xw.Book, Batches | None]]:
    """The workbook of a click, and the add-in's batches if it can take ours."""
    name, usable = None, None
    with ExitStack() as stack:
        if ticket is not None:
            batches = Batches(app, macro, ticket)
            stack.callback(batches.leave)
            with optional("the add-in's macro"):
                revision, name = batches.hello()
                usable = batches if revision == str(REVISION) and batches.arrive_whole() else None
        try:
            book = app.books.active if name is None else app.books[name]
        except KeyError:
            raise UserError("The workbook in which you pressed the button has been closed.") from None
        if usable is None:
            log.info("Drawing a call at a time. Installing the add-in again may make it quicker.")
        yield book, usable


def spelled(step: Step) -> str:
    fields: dict[str, object] = {"sheet": step.sheet}
    for name, value in step.arguments.items():
        fields |= vars(value) if is_dataclass(value) else {name: value}
    given = "".join(f"{name}:{_typed(value)}|" for name, value in fields.items() if value is not None)
    return f"{'!' * step.is_needed}{step.name}|{given}"


def _in_requests(lines: Iterator[str]) -> Iterator[list[str]]:
    request: list[str] = []
    length = 0
    for line in lines:
        if request and length + len(line) > _LONGEST_REQUEST:
            yield request
            request, length = [], 0
        request.append(line)
        length += len(line)
    if request:
        yield request


def _typed(value: object) -> str:
    if isinstance(value, Area):
        return "s" + value.a1
    if isinstance(value, str):
        return "s" + re.sub(r"[^ -{}]|[<`]", _escaped, value)
    if isinstance(value, bool):
        return "t" if value else "f"
    if isinstance(value, Sequence):
        return "l" + "~".join(map(_typed, value))
    return f"n{value}"


def _escaped(letter: re.Match[str]) -> str:
    # VBA holds a rare letter as two halves.
    halves = letter[0].encode("utf-16-be", "surrogatepass").hex(" ", 2).upper().split()
    return "".join(f"<{half}>" for half in halves)


def _unescaped(text: str) -> str:
    halves = re.sub(r"<(\w{4})>", lambda found: chr(int(found[1], 16)), text)
    return halves.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _outcome(reply: str) -> Rows | Refused:
    if reply.startswith("-"):
        return Refused(_unescaped(reply[1:]))
    return [[_unescaped(item) for item in row.split("~")] for row in reply.split("|")[1:]]
