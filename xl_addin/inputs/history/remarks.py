"""Warnings about history. Each kind is given once, however many stages it holds for."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from xl_addin.errors import Fault
from xl_addin.inputs.cell.fault_log import Place, some_of


class Remarks:
    """`wording` gives each kind a message, with {} for those that it is about, and a fix."""

    def __init__(self, wording: Mapping[str, tuple[str, str]]) -> None:
        self._wording = wording
        self._about: dict[str, list[tuple[str, Place]]] = defaultdict(list)

    def add(self, kind: str, subject: str, place: Place) -> None:
        self._about[kind].append((subject, place))

    def warnings(self, kinds: Sequence[str] = ()) -> list[Fault]:
        return [
            about[0][1].fault(message.format(some_of([subject for subject, _ in about])), fix)
            for kind, (message, fix) in self._wording.items()
            if (about := self._about[kind]) and kind in (kinds or self._wording)
        ]
