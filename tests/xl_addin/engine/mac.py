"""xlwings' own Mac backend, loaded with a stand-in for appscript."""

import functools
from types import SimpleNamespace
from unittest import mock

import pytest
import xlwings as xw

from tests.xl_addin.engine import appscript, windows
from tests.xl_addin.engine.appscript import k
from tests.xl_addin.engine.extras import A1, R1C1

# The COM number of each keyword that xlwings has no table for.
NUMBERS = {
    "portrait": 1,
    "landscape": 2,
    "validate_input_only": 0,
    "validate_list": 3,
    "cell_type_visible": 12,
    "decimal_separator": 3,
    "thousands_separator": 4,
    "list_separator": 5,
    "general_format_name": 26,
    "edge_bottom": 9,
    "inside_horizontal": 12,
    "category_axis": 1,
    "value_axis": 2,
    "expression": 2,
    "src_range": 1,
    "page_break_manual": -4135,
    "header_yes": 1,
    "summary_on_left": -4131,
    "A1": A1,
    "R1C1": R1C1,
}
APPSCRIPT = SimpleNamespace(k=k, its=None, mactypes=None, reference=appscript)


def _ask_system_events(app, *arguments):
    pytest.fail("xlwings goes to System Events for this, and macOS asks the user for leave to control that.")


@functools.cache
def backend():
    stand_ins = {name: mock.MagicMock() for name in ("aem", "osax", "psutil")}
    mac = windows.load_backend(
        "_xlmac", stand_ins | {"appscript": APPSCRIPT, "appscript.reference": appscript}
    )
    com = windows.backend()
    tables = [(name, name.replace("_s2k", "_s2i")) for name in vars(mac) if name.endswith("_s2k")]
    tables += [(name, name.replace("_TO_KW", "_TO_XL")) for name in vars(mac) if name.startswith("_BORDER")]
    pairs = [
        (getattr(mac, words), getattr(com, numbers, {})) for words, numbers in tables if "FROM" not in words
    ]
    for words, numbers in [*pairs, (mac.axis_crosses_s2k, com.ChartAxis._crosses_s2k)]:
        appscript.CONSTANTS |= {word: numbers[name] for name, word in words.items() if name in numbers}
    appscript.CONSTANTS |= {getattr(k, word): number for word, number in NUMBERS.items()}
    appscript.ENUMERATED |= {
        "calculation": mac.calculation_s2k.values(),
        "shape_type": mac.shape_types_s2k.values(),
        "page_orientation": [k.portrait, k.landscape],
        "reference_style": [k.A1, k.R1C1],
        "validation_type": [k.validate_list],
        "format_condition_type": [k.expression],
    }
    # What xlwings asks of the system, or builds from raw Apple events.
    mac.App.pid = 1
    mac.App.visible = property(_ask_system_events)
    mac.App.activate = _ask_system_events
    mac.ChartAxis.visible = property(lambda axis: True, lambda axis, visible: None)
    mac.ChartAxis._axis = lambda axis: axis.parent.xl.get_axis(
        axis_type=axis._xl_axis_type, which_axis=k.primary_axis
    )
    mac._mac_list = lambda items: [items[number] for number in range(1, len(items.get()) + 1)]
    return mac


def open_book(excel):
    return xw.App(impl=backend().App(xl=appscript.Reference(target=excel.com))).books.active


def standard_additions(excel):
    def choose_file(with_prompt, multiple_selections_allowed, timeout):
        if not excel.files:
            cancelled = appscript.CommandError()
            cancelled.errornumber = -128
            raise cancelled
        return [SimpleNamespace(path=str(file)) for file in excel.files]

    def choose_folder(with_prompt, multiple_selections_allowed, timeout):
        chosen = choose_file(with_prompt, multiple_selections_allowed, timeout)
        return chosen if multiple_selections_allowed else chosen[0]

    additions = SimpleNamespace(activate=lambda: None, choose_file=choose_file, choose_folder=choose_folder)
    return SimpleNamespace(OSAX=lambda pid: additions)


def patches(excel):
    """Make `excel` the one that is running, and the one that dialogs go to."""
    mac = backend()
    return [
        windows.modules_replaced({"appscript": APPSCRIPT, "osax": standard_additions(excel)}),
        mock.patch.object(xw, "_xlmac", mac, create=True),
        mock.patch.object(mac.Apps, "__iter__", lambda apps: iter([excel.book.app.impl])),
        mock.patch.object(mac.App, "alert", lambda app, prompt, *style: excel.show(prompt)),
        mock.patch.object(xw.engines, "active", xw.main.Engine(impl=mac.engine)),
    ]
