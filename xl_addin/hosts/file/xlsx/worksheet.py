"""One worksheet part: what we drew is erased, the rest is kept, and the new drawing is added."""

import io
import re
from collections import defaultdict
from collections.abc import Iterable
from html import escape
from itertools import chain

from lxml import etree

from xl_addin.areas import Area, column_letters, column_number
from xl_addin.hosts.file.xlsx import markup
from xl_addin.hosts.file.xlsx.cells import Rows
from xl_addin.hosts.file.xlsx.markup import MAIN, RELATIONSHIPS, Element, make, overlaps, remove, tag
from xl_addin.hosts.file.xlsx.package import Package

EMPTY = f'<worksheet xmlns="{MAIN}" xmlns:r="{RELATIONSHIPS}"><sheetData/></worksheet>'.encode()
_ORDER = """
    sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr sheetProtection protectedRanges
    scenarios autoFilter sortState dataConsolidate customSheetViews mergeCells phoneticPr
    conditionalFormatting dataValidations hyperlinks printOptions pageMargins pageSetup headerFooter rowBreaks
    colBreaks customProperties cellWatches ignoredErrors smartTags drawing legacyDrawing legacyDrawingHF
    drawingHF picture oleObjects controls webPublishItems tableParts extLst
""".split()  # noqa: SIM905
# Excel refuses these lists when they are empty.
_LISTS = ("cols", "mergeCells", "dataValidations", "hyperlinks", "rowBreaks", "ignoredErrors", "tableParts")
_COUNTED = ("mergeCells", "dataValidations", "rowBreaks", "tableParts")
_CELLS_GO_HERE = "chainwright-cells"
_SELECTED = re.compile(rb"""\stabSelected=["'](?:1|true)["'](?=[^<>]*>)""")


class Worksheet:
    """A sheet read without the cells of `erased`. Nothing changes in the package until `save`."""

    def __init__(self, package: Package, part: str, erased: Area) -> None:
        self.package, self.part, self.erased = package, part, erased
        self._kept: Rows = defaultdict(dict)
        self._row_attributes: dict[int, dict[str, str]] = defaultdict(dict)
        self._filled: list[tuple[int, int]] = []
        self._cuts_a_formula = False
        self.values_erased = 0
        source = io.BytesIO(package.parts[part])
        rows = etree.iterparse(source, tag=tag("row"), resolve_entities=False, huge_tree=True)
        number = 0
        for _, row in rows:
            number = int(row.get("r", number + 1))
            self._keep(number, row)
            row.clear()
        assert rows.root is not None
        self.root: Element = rows.root

    def _keep(self, number: int, row: Element) -> None:
        # Attributes of other namespaces are hints that Excel works out again.
        self._row_attributes[number] = {
            k: v for k, v in row.items() if k not in ("r", "spans") and k.isalpha()
        }
        column = 0
        for cell in (each for each in markup.children(row) if each.tag == tag("c")):
            letters = cell.get("r", "").rstrip("0123456789")
            column = column_number(letters) if letters else column + 1
            erased = self.erased.contains(number, column)
            # A formula filled over a range is stored once, in the range's first cell.
            if len(cell) and (filled := cell[0].get("ref")):
                whole = markup.within(filled, self.erased) if erased else not overlaps(filled, self.erased)
                self._cuts_a_formula |= not whole
            if erased:
                self.values_erased += bool(len(cell))
            else:
                cell.set("r", f"{column_letters(column)}{number}")
                xml = etree.tostring(cell, encoding="unicode", with_tail=False)
                self._kept[number][column] = re.sub(f'^(<c[^>]*?) xmlns="{MAIN}"', r"\1", xml)
                if len(cell):
                    self._filled.append((number, column))

    def has_room(self, area: Area) -> bool:
        """Whether drawing on `area` would leave alone all that lies outside the erased cells."""
        merged = [each.get("ref", "") for each in self.root.iter(tag("mergeCell"))]
        return not (
            self._cuts_a_formula
            or any(area.contains(row, column) for row, column in self._filled)
            or any(overlaps(each, area) and not markup.within(each, self.erased) for each in merged)
        )

    def has_formula(self, row: int, column: int) -> bool:
        return bool(re.search(r"<(\w+:)?f[ />]", self._kept.get(row, {}).get(column, "")))

    def child(self, name: str) -> Element:
        return markup.child(self.root, name, _ORDER)

    def insert(self, element: Element) -> None:
        markup.insert(self.root, element, _ORDER)

    def replace(self, element: Element) -> None:
        for old in self.root.findall(str(element.tag)):
            remove(old)
        self.insert(element)

    def clear_rules(self, area: Area) -> None:
        """Remove the rules of the erased cells, and any that would clash with ours in `area`."""
        for name in ("mergeCell", "conditionalFormatting", "ignoredError"):
            for each in list(self.root.iter(tag(name))):
                if markup.within(each.get("ref") or each.get("sqref", ""), self.erased):
                    remove(each)
        for name in ("autoFilter", "dataValidation"):
            for each in list(self.root.iter(tag(name))):
                cells = each.get("ref") or each.get("sqref", "")
                if overlaps(cells, area) or overlaps(cells, self.erased):
                    remove(each)
        for row in range(1, max(area.bottom, self.erased.bottom) + 1):
            self._row_attributes.pop(row, None)

    def set_heights(self, heights: dict[int, float]) -> None:
        for row, height in heights.items():
            self._row_attributes[row] = {"ht": f"{height:g}", "customHeight": "1"}

    def fold(self, rows: range) -> None:
        for row in rows:
            self._row_attributes[row] |= {"hidden": "1", "outlineLevel": "1"}
        if rows:
            self._row_attributes[rows.stop] |= {"collapsed": "1"}

    def save(self, drawn: Iterable[tuple[int, dict[int, str]]]) -> None:
        """A history has a million rows, so each becomes text as it comes."""
        lines: dict[int, bytes] = {}
        right = 1
        undrawn = ((n, dict[int, str]()) for n in {*self._kept, *self._row_attributes} if n not in lines)
        for number, cells in chain(drawn, undrawn):
            cells = dict(sorted((self._kept[number] | cells).items())) if number in self._kept else cells
            own = self._row_attributes.get(number)
            attributes = "".join(f' {k}="{escape(v)}"' for k, v in own.items()) if own else ""
            lines[number] = f'<row r="{number}"{attributes}>{"".join(cells.values())}</row>'.encode()
            right = max(right, next(reversed(cells), 1))
        self.replace(make("dimension", ref=Area(1, 1, max(lines, default=1), right).a1))
        self._tidy_lists()
        self.root.replace(self.child("sheetData"), etree.Comment(_CELLS_GO_HERE))
        namespace = f' xmlns="{MAIN}"' if self.root.prefix else ""
        before, _, after = markup.serialise(self.root).partition(f"<!--{_CELLS_GO_HERE}-->".encode())
        rows = map(lines.__getitem__, sorted(lines))
        parts = [before, f"<sheetData{namespace}>".encode(), *rows, b"</sheetData>", after]
        self.package.parts[self.part] = b"".join(parts)

    def _tidy_lists(self) -> None:
        for name in _LISTS:
            for items in self.root.findall(tag(name)):
                if not len(items):
                    remove(items)
                elif name in _COUNTED:
                    items.set("count", str(len(items)))


def deselect(package: Package, part: str) -> None:
    """Two selected sheets open as a group, and what is typed on one then lands on both."""
    xml = package.parts[part]
    views = xml[: xml.find(b"sheetData")]
    if _SELECTED.search(views):
        package.parts[part] = _SELECTED.sub(b"", views) + memoryview(xml)[len(views) :]
