"""The Python behind each ribbon button. Each works on the calling workbook, and shows its own failures.

Nothing heavy is imported until `_press` is ready to report that it is missing or broken.
"""

import atexit
import io
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any, cast

from xl_addin.addin import logbook, startup
from xl_addin.addin.registry import ADDIN, Button
from xl_addin.addin.ribbon.dialogs import Dialogs
from xl_addin.addin.unattended import Unattended
from xl_addin.errors import UserError

if TYPE_CHECKING:
    from xl_addin.addin.ribbon.click import Click


def press(button: Button, ticket: int | None = None) -> None:
    def act(click: "Click") -> str | None:
        if button.command and button.command.folder:
            return click.write_folder(button.command.load(), button.command.folder)
        if button.command:
            return click.run(button.command.load())
        if button.example:
            return click.new_model(button.example)
        if button.sheet:
            return click.add_sheet(button.sheet)
        return cast("str | None", getattr(click, button.action)())

    _press(act, ticket)


def _calling_app() -> Any:
    startup.load_xlwings()
    import xlwings as xw

    from xl_addin.hosts.live.session import drop_exit_handler

    arguments = dict(argument.partition("=")[::2] for argument in sys.argv)
    if "--from_xl" not in arguments:
        return xw.Book.caller().app
    drop_exit_handler()
    if "--hwnd" in arguments:
        app = xw.App(impl=xw._xlwindows.App(xl=int(arguments["--hwnd"])))
    else:
        app = xw.apps.active
        atexit.register(_finish_on_mac, app)
    return app


def _finish_on_mac(app: Any) -> None:
    """The add-in then clears the status bar, and speaks up if anything has reached standard error."""
    # The user may have quit Excel meanwhile.
    with suppress(Exception):
        app.macro(f"'{ADDIN}'!CleanUp")()


def _act(action: Callable[["Click"], str | None], dialogs: Dialogs, ticket: int | None) -> str | None:
    """`Book.caller()` cuts a workbook's name short at "=", and the ribbon keeps names off its command line.

    So the add-in is asked where the click was. For one that cannot say, it is the workbook in front.
    """
    from xl_addin.hosts.live.batch import greeted

    with greeted(dialogs.app, f"'{ADDIN}'!ChainwrightSteps", ticket) as (book, batches):
        dialogs.unattended = Unattended.of(book.name)
        from xl_addin.addin.ribbon.click import Click
        from xl_addin.addin.ribbon.fallback import Undrawn, offer_file

        with Click(book, batches, dialogs) as click:
            try:
                return action(click)
            except Undrawn as undrawn:
                offer_file(undrawn, dialogs)
                return None


def _press(action: Callable[["Click"], str | None], ticket: int | None) -> None:
    """Do `action`, and show what it has to say, or why it failed, once Excel is as it was."""
    with logbook.logged() as log, io.StringIO() as this_click, logbook.copied_to(this_click):
        dialogs, failed = Dialogs(), True
        try:
            dialogs.app = _calling_app()
            message, failed = _act(action, dialogs, ticket), False
        except UserError as error:
            message = str(error)
        except MemoryError:
            log.exception("Out of memory")
            message = "There is not enough memory for this model. Close other programs, or make it smaller."
        except Exception:
            log.exception("The button failed")
            message = (
                "Chainwright could not finish. Your inputs are as they were. Close any dialog in Excel, "
                "finish any cell that you are editing, and try again.\n\n"
                "If it fails again, the details are in\n"
                f"{logbook.log_path()}"
            )
        if message:
            try:
                dialogs.tell(message, failed)
            except Exception:
                log.exception("No dialog could be shown")
                # The add-in then says that Python has failed, which is better than silence.
                raise SystemExit(message) from None
        if dialogs.unattended:
            dialogs.unattended.leave_log(this_click.getvalue())
