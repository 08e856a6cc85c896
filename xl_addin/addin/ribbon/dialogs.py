"""All that a click says to the user or asks of them. In the doctor's trial it is only logged."""

import logging
import webbrowser
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from xl_addin.addin import logbook
from xl_addin.addin.unattended import Unattended

_LONGEST_MESSAGE = 1500
_APPLE_EVENT_TIMED_OUT = -1712

log = logging.getLogger("chainwright")


class Dialogs:
    """`app` and `unattended` are set as they become known. xlwings is loaded late, for it may be broken."""

    def __init__(self) -> None:
        self.app: Any = None
        self.unattended: Unattended | None = None

    def tell(self, message: str, failed: bool) -> None:
        log.log(logging.ERROR if failed and self.unattended else logging.INFO, "Told the user: %s", message)
        try:
            if not self.unattended:
                self._alert(message[:_LONGEST_MESSAGE], mode="critical" if failed else "info")
        except Exception as error:
            # A Mac soon gives up waiting for the click, and leaves the dialog for the user to find.
            if getattr(error, "errornumber", None) != _APPLE_EVENT_TIMED_OUT:
                raise

    def ask(self, question: str, if_unattended: bool = False) -> bool | None:
        """None if it could not be asked."""
        log.info("Asked the user: %s", question)
        try:
            return if_unattended if self.unattended else self._alert(question, buttons="yes_no") == "yes"
        except Exception:
            log.warning("Excel refused: a question", exc_info=True)
            return None

    def choose_files(self, title: str, suffixes: Iterable[str]) -> list[Path]:
        from xl_addin.hosts.live import native

        return (
            self.unattended.exports() if self.unattended else native.choose_files(self.app, title, suffixes)
        )

    def choose_folder(self, title: str) -> Path | None:
        from xl_addin.hosts.live import native

        return self.unattended.folder if self.unattended else native.choose_folder(self.app, title)

    def browse(self, page: Path) -> bool:
        return bool(self.unattended) or webbrowser.open(page.as_uri())

    def folder(self) -> Path:
        """Where to put a file for the user."""
        return self.unattended.folder if self.unattended else logbook.folder()

    def _alert(self, text: str, **style: str) -> object:
        from xl_addin.hosts.live import native

        return native.in_front(self.app).alert(text, "Chainwright", **style)
