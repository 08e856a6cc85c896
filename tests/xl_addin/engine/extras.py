"""What pyOpenVBA's Excel lacks: charts, conditional formats, page setup and regional settings.

The stand-ins only record what they are told, and only under the names that Excel's objects have.
"""

import itertools
import re

from pyopenvba.apps.excel._tables import rewrite_formulas
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.formula._values import ExcelError
from pyopenvba.interpreter._inventory import members_of
from pyopenvba.interpreter._values import EMPTY, VBAArray, VBAErrorValue

from tests.xl_addin.engine import refusals

HWND = 4711
A1, R1C1 = 1, -4150
# The recorded objects that hold others, by member and type.
PARTS = {
    "Chart": "Chart",
    "ChartTitle": "ChartTitle",
    "AxisTitle": "AxisTitle",
    "TickLabels": "TickLabels",
    "Legend": "Legend",
    "Font": "Font",
    "Interior": "Interior",
    "Format": "ChartFormat",
    "Line": "LineFormat",
    "Fill": "FillFormat",
    "ForeColor": "ColorFormat",
}


class Recorder:
    """`told` holds each property that was set, and the parts that were asked for."""

    def __init__(self, kind, owner=None, **told):
        self.vba_type_name = kind
        self.owner = owner
        self.told = told

    def __getitem__(self, path):
        first, _, rest = path.partition(".")
        return self.told[first][rest] if rest else self.told[first]

    def vba_get(self, name, arguments=(), named=None):
        name = self._known(name)
        if hasattr(self, name):
            return getattr(self, name)(*arguments, **named or {})
        if name in PARTS:
            return self.told.setdefault(name, (Chart if name == "Chart" else Recorder)(PARTS[name], self))
        return self.told.get(name, EMPTY)

    def vba_set(self, name, value):
        self.told[self._known(name)] = value

    def _known(self, name):
        members = members_of(self.vba_type_name, "Excel")
        if members and name.lower() not in members:
            raise VBARuntimeError(438, f"{self.vba_type_name} has no member {name}")
        return name

    def Delete(self):
        self.owner.items.remove(self)

    def Solid(self):
        self.told["Solid"] = True

    def SetFirstPriority(self):
        self.owner.items.remove(self)
        self.owner.items.insert(0, self)


class Collection(Recorder):
    def __init__(self, kind, items, **told):
        super().__init__(kind, **told)
        self.items = items

    def Count(self):
        return len(self.items)

    def Item(self, key):
        found = [item for number, item in enumerate(self.items, 1) if key in (number, item.told.get("Name"))]
        if not found:
            raise VBARuntimeError(9, "Subscript out of range")
        return found[0]


class ChartObjects(Collection):
    def Add(self, left, top, width, height):
        place = {"Left": left, "Top": top, "Width": width, "Height": height}
        self.items.append(Recorder("ChartObject", self, Name=f"Chart {next(self.told['numbers'])}", **place))
        return self.items[-1]


class SeriesCollection(Collection):
    def NewSeries(self):
        self.items.append(Recorder("Series", self))
        return self.items[-1]


class Chart(Recorder):
    """It starts with a series that nobody asked for, as one may when the selection is among figures."""

    def __init__(self, kind, owner):
        super().__init__(kind, owner)
        self.series = SeriesCollection("SeriesCollection", [])
        self.series.NewSeries()

    def vba_set(self, name, value):
        # Nothing says that an empty chart keeps what it is told about its series.
        if self.series.items or name not in ("PlotVisibleOnly", "ChartType"):
            super().vba_set(name, value)

    def SeriesCollection(self):
        return self.series

    def Axes(self, kind, group):
        return self.told.setdefault({1: "CategoryAxis", 2: "ValueAxis"}[kind], Recorder("Axis"))


class FormatConditions(Collection):
    def Add(self, Type, Formula1):
        # Excel reads the formula's relative references from the active cell, not from the range.
        cells = self.told["cells"]
        active = cells.sheet.book.application.vba_get("ActiveCell")
        told = {"Formula1": Formula1, "AppliesTo": address(cells), "from": (active.sheet, address(active))}
        self.items.append(Recorder("FormatCondition", self, **told))
        return self.items[-1]


class FolderDialog(Recorder):
    def __init__(self, chosen):
        items = Recorder("FileDialogSelectedItems")
        items.Item = lambda number: str(chosen[number - 1])
        super().__init__("FileDialog", SelectedItems=items)
        self.Show = lambda: -1 if chosen else 0


def address(cells):
    return cells.vba_get("Address").replace("$", "")


def takes_arguments(target, name):
    if isinstance(target, Recorder):
        return hasattr(target, name) and name != "Count"
    member = target.vba_member(name)
    if member is None:
        return name in (
            "AutoFit",
            "ChartObjects",
            "CountA",
            "FileDialog",
            "GetOpenFilename",
            "ResetAllPageBreaks",
        )
    return member.kind == "method" or (name in ("Range", "Item") and bool(member.parameters))


def get(excel, target, name, arguments, named):
    refusals.check(excel, target, name, [*arguments, *named.values()])
    match target.vba_type_name, name:
        case "Application", "Hwnd":
            return excel.handle()
        case "Application", "Run":
            return excel.run_macro(*arguments)
        case "Application", "GetOpenFilename":
            return (
                VBAArray([(1, len(excel.files))], items=list(map(str, excel.files))) if excel.files else False
            )
        case "Application", "FileDialog" if list(arguments) == [4]:
            return FolderDialog(excel.files)
        case "Application", "PrintCommunication":
            return excel.talks_to_printer
        case "Worksheet", "Outline":
            return excel.extras[target].outline
        case "Application", "ReferenceStyle":
            return excel.reference_style
        case "Validation" | "FormatConditions", "Add" if excel.reference_style == R1C1:
            raise VBARuntimeError(5, "A rule is read in the style that the user sees")
        case "Application", "International":
            return excel.region.international
        case "Worksheet", "ChartObjects":
            sheet = excel.extras[target]
            return ChartObjects("ChartObjects", sheet.charts, Parent=target, numbers=sheet.chart_numbers)
        case "Worksheet", "PageSetup":
            excel.extras[target].page.owner = target
            return excel.extras[target].page
        case "Range", "FormatConditions":
            return FormatConditions("FormatConditions", excel.extras[target.sheet].rules, cells=target)
        case "WorksheetFunction", "CountA":
            # pyOpenVBA would visit every cell, filled or not.
            [cells] = arguments
            [area] = cells.areas
            filled = (
                at for at, cell in cells.sheet.cells_.items() if cell.formula or cell.value is not EMPTY
            )
            return float(sum(area.contains(*at) for at in filled))
        case "WorksheetFunction", "Max":
            # pyOpenVBA's own takes only ranges of the active workbook.
            values = arguments[0].vba_get("Value2")
            cells = values.items if isinstance(values, VBAArray) else [values]
            if any(isinstance(cell, VBAErrorValue | ExcelError) for cell in cells):
                raise VBARuntimeError(1004, "Unable to get the Max property")
            return max((cell for cell in cells if isinstance(cell, float)), default=0.0)
        case "Range", "Left" | "Top" | "Width" | "Height":
            # pyOpenVBA cannot measure wrapped text, so here every cell is 10 points square.
            [area] = target.areas
            edges = {"Left": area.left - 1, "Top": area.top - 1}
            return (
                10.0
                * (edges | {"Width": area.right - area.left + 1, "Height": area.bottom - area.top + 1})[name]
            )
        case "Worksheet", "Delete":
            target.vba_get("Delete")
            return _follow_sheet(target.book, target.name, None)
        case "Name", "Name" if not excel.in_macro:
            return excel.region.name_in_own_language(target.vba_get("Name"))
        case "Worksheet", "ResetAllPageBreaks":
            return excel.extras[target].page_breaks.clear()
        case "Range", "AutoFit":
            return None
        case "ListObject", "Unlist":
            # Excel would also turn the table's name into addresses, in every formula that has it.
            return target.table.sheet.tables.remove(target.table)
        case "Range", "Clear" | "ClearFormats":
            rules = excel.extras[target.sheet].rules
            rules[:] = [rule for rule in rules if not _inside(rule["AppliesTo"], target)]
        case "Range", "Formula2":
            name = "Formula"
    return target.vba_get(name, arguments, named)


def put(excel, target, name, value):
    refusals.check(excel, target, f"{name}=", [value])
    if name == "Formula2" and (isinstance(value, VBAArray) or "[" in value):
        # pyOpenVBA lacks these two cases. The properties differ only for a formula that spills.
        name = "Formula"
    elif name == "NumberFormatLocal":
        name, value = "NumberFormat", excel.region.in_english(value)
    elif name == "NumberFormat" and (not excel.in_macro or target.vba_type_name == "TickLabels"):
        # From outside a macro, Excel reads even this property in the user's separators (xlwings issue 1925).
        # A chart does so in a macro too (Stack Overflow question 32502662).
        value = excel.region.in_english(value)
    elif name == "ReferenceStyle":
        return setattr(excel, "reference_style", value)
    elif name == "PrintCommunication":
        excel.printer_waits += value and not excel.talks_to_printer
        return setattr(excel, "talks_to_printer", value)
    elif target.vba_type_name == "PageSetup":
        excel.printer_waits += excel.talks_to_printer
        _keep_print_name(target.owner, name, value)
    elif name == "OutlineLevel":
        [area], grouped = target.areas, excel.extras[target.sheet].grouped_columns
        if area.right == 16_384:
            return excel.extras[target.sheet].grouped_rows.update(range(area.top, area.bottom + 1))
        return (grouped.update if value > 1 else grouped.difference_update)(range(area.left, area.right + 1))
    elif target.vba_type_name == "Series" and name in ("Name", "Values", "XValues"):
        if isinstance(value, str):
            value = excel.memory.application.vba_get("Range", [value.removeprefix("=")])
        value = f"'{value.sheet.name}'!{value.vba_get('Address')}"
    elif name == "PageBreak":
        return excel.extras[target.sheet].page_breaks.append(target.vba_get("Row"))
    elif (target.vba_type_name, name) == ("Worksheet", "Name"):
        old = target.name
        target.vba_set(name, value)
        return _follow_sheet(target.book, old, value)
    return target.vba_set(name, value)


def _keep_print_name(sheet, setting, address):
    """Excel holds the print area and the rows that repeat as names of the sheet."""
    if name := {"PrintArea": "Print_Area", "PrintTitleRows": "Print_Titles"}.get(setting):
        names = sheet.vba_get("Names")
        if address:
            names.vba_get("Add", [name, f"='{sheet.name}'!{address}"])
        elif found := names.find(name):
            found.vba_get("Delete")


def _follow_sheet(book, old, new):
    """Excel rewrites what refers to a sheet that is renamed, or deleted, which is a `new` name of None."""
    prefix = re.compile(rf"(?<![\w ])('{re.escape(old)}'|{re.escape(old)})!")
    for entry in list(book.names_.entries):
        if prefix.match(entry.name) and new is None:
            book.names_.entries.remove(entry)
        elif prefix.match(entry.name):
            entry.name = prefix.sub(f"'{new}'!" if " " in new else f"{new}!", entry.name)
    rewrite_formulas(book, lambda formula: prefix.sub(f"'{new}'!" if new else "#REF!", formula))


def _inside(inner, cells):
    inner = cells.sheet.vba_get("Range", [inner])
    shared = cells.sheet.book.application.vba_get("Intersect", [inner, cells])
    return hasattr(shared, "sheet") and address(shared) == address(inner)


class SheetExtras:
    def __init__(self):
        self.charts = []
        self.rules = []
        self.page_breaks = []
        self.chart_numbers = itertools.count(1)
        self.page = Recorder("PageSetup", PrintArea="", PrintTitleRows="", Orientation=1, Zoom=100)
        self.page.told["FitToPagesWide"] = 1
        self.outline = Recorder("Outline")
        self.grouped_columns, self.grouped_rows = set(), set()


class Region:
    def __init__(self, decimal=".", thousands=",", separator=",", general="General", names=None):
        self._names = names or {}
        settings = dict.fromkeys(range(1, 46), "?") | {3: decimal, 4: thousands, 5: separator, 26: general}
        self.international = tuple(settings.values())

    def name_in_own_language(self, name):
        """From outside a macro, Excel lists the names that it makes itself in the user's language."""
        sheet, mark, bare = name.rpartition("!")
        return sheet + mark + self._names.get(bare, bare)

    def in_english(self, number_format):
        decimal, thousands = self.international[2:4]
        english = number_format.translate(str.maketrans(decimal + thousands, ".,"))
        return english.replace(self.international[25], "General")
