"""All that a sheet has besides cells, tables and charts: its view, columns, rules and page."""

from copy import deepcopy

from xl_addin.areas import LAST_COLUMN, Area
from xl_addin.hosts.excel_rules.limits import COLUMN_WIDTH
from xl_addin.hosts.file.xlsx.markup import Element, child, escaped, make, tag
from xl_addin.hosts.file.xlsx.styles import Styles
from xl_addin.hosts.file.xlsx.worksheet import Worksheet
from xl_addin.reports.description import Entry, Formula, Sheet, Suggestions

_DEFAULT_WIDTH = 8.43
# The file counts a column's padding in its width; Excel's own dialog, and so the description, does not.
_PADDING = 0.71
_PROPERTIES = ("tabColor", "outlinePr", "pageSetUpPr")


def lay_out(worksheet: Worksheet, sheet: Sheet, styles: Styles, selected: bool) -> None:
    worksheet.clear_rules(sheet.extent)
    worksheet.set_heights(sheet.wrapped_heights | sheet.heights)
    worksheet.replace(make("sheetViews", _view(sheet, selected)))
    worksheet.fold(sheet.folded_rows)
    rows, columns = (1 if folded else None for folded in (sheet.folded_rows, sheet.folded_columns))
    worksheet.replace(
        make("sheetFormatPr", defaultRowHeight=15, outlineLevelRow=rows, outlineLevelCol=columns)
    )
    _columns(worksheet, sheet)
    _highlights(worksheet, sheet, styles)
    worksheet.child("dataValidations").extend(map(_validation, sheet.entries))
    _page(worksheet, sheet)
    if sheet.protected:
        # With no password: it guards against slips. Columns may still be widened.
        worksheet.replace(
            make("sheetProtection", sheet=1, objects=1, scenarios=1, formatColumns=0, formatRows=0)
        )
    # Part numbers are text on purpose, and need no green triangle.
    ignored = worksheet.child("ignoredErrors")
    if not len(ignored):
        ignored.append(make("ignoredError", sqref=sheet.extent.a1, numberStoredAsText=1))


def _view(sheet: Sheet, selected: bool) -> Element:
    view = make("sheetView", showGridLines=int(sheet.gridlines), workbookViewId=0)
    if selected:
        view.set("tabSelected", "1")
    rows, columns = sheet.freeze
    if rows or columns:
        pane = ("bottom" if rows else "top") + ("Right" if columns else "Left")
        first = Area.cell(rows + 1, columns + 1).a1
        splits = {"xSplit": columns or None, "ySplit": rows or None}
        view.append(make("pane", **splits, topLeftCell=first, activePane=pane, state="frozen"))
        view.append(make("selection", pane=pane, activeCell=first, sqref=first))
    return view


def _columns(worksheet: Worksheet, sheet: Sheet) -> None:
    folded = {number for run in sheet.folded_columns for number in run}
    buttons = {run.start - 1 for run in sheet.folded_columns} - {0}
    described = {*sheet.widths, *sheet.hidden_columns, *folded, *buttons}
    last = max([sheet.extent.right, worksheet.erased.right, *described])
    if folded:
        child(worksheet.child("sheetPr"), "outlinePr", _PROPERTIES).set("summaryRight", "0")
    columns = [
        make(
            "col",
            min=number,
            max=number,
            width=f"{min(COLUMN_WIDTH, sheet.widths.get(number, _DEFAULT_WIDTH) + _PADDING):.2f}",
            hidden=1 if number in sheet.hidden_columns or number in folded else None,
            customWidth=1,
            outlineLevel=1 if number in folded else None,
            collapsed=1 if number in buttons else None,
        )
        for number in sorted(described)
    ]
    for theirs in worksheet.root.iter(tag("col")):
        if int(theirs.get("max", 0)) > last:
            columns.append(deepcopy(theirs))
            columns[-1].set("min", str(max(last + 1, int(theirs.get("min", 0)))))
    worksheet.replace(make("cols", *columns))


def _highlights(worksheet: Worksheet, sheet: Sheet, styles: Styles) -> None:
    theirs = max((int(rule.get("priority", 0)) for rule in worksheet.root.iter("{*}cfRule")), default=0)
    for priority, highlight in enumerate(sheet.highlights, theirs + 1):
        formula = make("formula", escaped(highlight.formula.removeprefix("=")))
        style = styles.highlight(highlight.style)
        rule = make("cfRule", formula, type="expression", dxfId=style, priority=priority)
        worksheet.insert(make("conditionalFormatting", rule, sqref=highlight.area.a1))


def _validation(entry: Entry) -> Element:
    validation = make(
        "dataValidation",
        allowBlank=1,
        showInputMessage=1,
        showErrorMessage=int(not isinstance(entry.choices, Suggestions)),
        promptTitle=escaped(entry.title) or None,
        prompt=escaped(entry.tip).replace("\n", "_x000a_") or None,
        sqref=entry.area.a1,
    )
    if source := _list_source(entry):
        validation.set("type", "list")
        validation.append(make("formula1", source))
    elif entry.check:
        validation.attrib.update({"type": "custom", "error": validation.get("prompt", "")})
        validation.append(make("formula1", entry.check))
    return validation


def _list_source(entry: Entry) -> str | None:
    if isinstance(entry.choices, Formula):
        return entry.choices.text[1:]
    listed = ",".join(entry.choices)
    return '"' + escaped(listed).replace('"', '""') + '"' if listed else None


def _page(worksheet: Worksheet, sheet: Sheet) -> None:
    properties = worksheet.child("sheetPr")
    properties.attrib.pop("filterMode", "")
    child(properties, "pageSetUpPr", _PROPERTIES).set("fitToPage", "1")
    # The paper size stays the user's, or their printer's.
    setup = worksheet.child("pageSetup")
    setup.set("orientation", "landscape" if sheet.landscape else "portrait")
    setup.set("fitToWidth", "1")
    setup.set("fitToHeight", "0")
    if worksheet.root.find(tag("pageMargins")) is None:
        margins = {"left": 0.5, "right": 0.5, "top": 0.5, "bottom": 0.6, "header": 0.3, "footer": 0.3}
        worksheet.insert(make("pageMargins", **margins))
        worksheet.replace(make("headerFooter", make("oddFooter", "&L&8&A&R&8&P / &N")))
    breaks = [make("brk", id=row - 1, max=LAST_COLUMN - 1, man=1) for row in sheet.page_breaks]
    worksheet.replace(make("rowBreaks", *breaks, manualBreakCount=len(breaks)))
