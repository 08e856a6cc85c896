"""The parts of an .xlsx file that lead to its cells: the list of sheets, the texts and the number formats.

The file is read directly because no library gives, in one fast pass, what the reading layer must see: error
cells, formulas with no stored value, merged cells, hidden rows and number formats.
"""

import posixpath
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from urllib.parse import unquote
from xml.parsers.expat import ExpatError

from xl_addin.errors import InputError, UserError
from xl_addin.hosts.file.parsing.sheet import Book, SheetParser, unescape
from xl_addin.hosts.file.parsing.stream import parse
from xl_addin.hosts.file.parsing.vocabulary import SEPARATOR, Attributes
from xl_addin.inputs.cell import size_limits
from xl_addin.inputs.cell.contents import SheetCells
from xl_addin.inputs.models import wanted

# Built-in formats that say something about a value. The currency ones depend on the reader's country.
_BUILT_IN_FORMATS = {
    **{"9": "0%", "10": "0.00%", "46": "[h]:mm:ss"},
    **{str(n): "yyyy-mm-dd" for n in (*range(14, 18), 22, *range(27, 32), 36, *range(50, 59))},
    **{str(n): "h:mm:ss" for n in (*range(18, 22), 45, 47)},
}
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ExpatError,
    EOFError,
    LookupError,
    ValueError,
    RuntimeError,
    OverflowError,
)
# How XlsxWriter, which pandas and many exports use, asks Excel to calculate on opening.
_NEVER_CALCULATED = {"calcId": "124519", "fullCalcOnLoad": "1"}
_MOST_ELEMENTS = 500_000


def read_xlsx(path: Path, chosen: Callable[[str], bool] | None = None) -> list[SheetCells]:
    """The sheets that may hold inputs, or those `chosen` by name, each as long as a history may be."""
    try:
        with zipfile.ZipFile(path) as archive:
            return _read(_Package(archive), path.name, chosen)
    except _DAMAGE as error:
        fix = "open it in Excel, let Excel repair it and save it again, or go back to an earlier copy"
        raise UserError(f'"{path.name}" is damaged: {fix}.') from error


class _Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self.parts = {part.filename.replace("\\", "/").lower(): part for part in archive.infolist()}

    def part(self, name: str) -> zipfile.ZipInfo:
        part = self.parts.get(name.lower()) or self.parts[unquote(name).lower()]
        # Other methods unpack without a bound on memory, and no spreadsheet uses them.
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("an unknown compression")
        return part

    def elements(self, name: str, *tags: str) -> list[tuple[str, Attributes]]:
        """The elements of a part that have one of these tags, in order."""
        found = []

        def start(tag: str, attributes: Attributes) -> None:
            if tag in tags:
                found.append((tag, attributes))
                if len(found) > _MOST_ELEMENTS:
                    raise ValueError("more elements than Excel allows")

        parse(self.archive, self.part(name), name, size_limits.limits_of(name), start)
        return found

    def relations(self, name: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that the part `name` refers to, by id."""
        folder, file = posixpath.split(name)
        return {
            item["Id"]: (
                item["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, item["Target"])).lstrip("/"),
            )
            for _, item in self.elements(posixpath.join(folder, "_rels", f"{file}.rels"), "Relationship")
        }

    def related(self, name: str) -> dict[str, str]:
        """The path of each kind of part that `name` refers to and that is there. "" is the package itself."""
        if not name and "_rels/.rels" not in self.parts:
            return {}
        return {kind: path for kind, path in self.relations(name).values() if path.lower() in self.parts}


def _read(package: _Package, file_name: str, chosen: Callable[[str], bool] | None) -> list[SheetCells]:
    # Unpacking stops at the size that the archive declares, so the sum is a true bound.
    if sum(part.file_size for part in package.archive.infolist()) > size_limits.UNPACKED_BYTES:
        most = size_limits.UNPACKED_BYTES // size_limits.MEGABYTE
        raise UserError(
            f'"{file_name}" unpacks to more than the limit of {most:,} MB: '
            "copy the input sheets to a new workbook."
        )
    main = package.related("").get("officeDocument", "")
    if not main.endswith(".xml"):
        fix = "open it in your spreadsheet program and save it as an Excel Workbook (.xlsx)"
        raise UserError(f'"{file_name}" is not an .xlsx or .xlsm workbook: {fix}.')
    elements = package.elements(main, "sheet", "workbookPr", "calcPr")
    relations = package.relations(main)
    listed = {
        unescape(item["name"]): relations[_link_id(item)]
        for tag, item in elements
        if tag == "sheet" and (chosen or wanted)(item["name"])
    }
    targets = {name: part for name, (kind, part) in listed.items() if kind == "worksheet"}
    limits = {name: size_limits.HISTORY if chosen else size_limits.limits_of(name) for name in targets}
    if len(set(targets.values())) < len(targets):
        raise ValueError("two sheets share one part")
    related, properties = package.related(main), dict(elements)
    texts = related.get("sharedStrings")
    book = Book(
        texts=_texts(package, texts, max(limits.values())) if targets and texts else [],
        formats=_formats(package, related["styles"]) if "styles" in related else {},
        from_1904=properties.get("workbookPr", {}).get("date1904") in ("1", "true"),
        never_calculated=properties.get("calcPr", {}).items() >= _NEVER_CALCULATED.items(),
    )
    sheets = []
    for name, part in targets.items():
        try:
            sheets.append(SheetParser(name, book, limits[name]).read(package.archive, package.part(part)))
        except InputError as error:
            sheets.append(size_limits.refused(name, error))
    return sheets


def _link_id(sheet: Attributes) -> str:
    """The namespace of links ends alike in Strict workbooks and in the usual ones."""
    (link_id,) = (value for key, value in sheet.items() if key.endswith(f"/relationships{SEPARATOR}id"))
    return link_id


def _texts(package: _Package, name: str, limits: size_limits.Limits) -> list[str]:
    texts: list[str] = []
    pieces: list[str] = []
    phonetic = False

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal phonetic
        phonetic = tag == "rPh" or (phonetic and tag != "si")

    def end(tag: str, text: str) -> None:
        if tag == "t" and not phonetic:
            pieces.append(text)
        elif tag == "si":
            texts.append(unescape("".join(pieces)))
            pieces.clear()

    parse(package.archive, package.part(name), "The workbook's text", limits, start, end)
    return texts


def _formats(package: _Package, name: str) -> dict[str, str]:
    """The number format of each cell style that has one, by the style's number."""
    codes = dict(_BUILT_IN_FORMATS)
    styles, section = [], ""
    for tag, item in package.elements(name, "numFmts", "numFmt", "cellStyleXfs", "cellXfs", "xf", "dxfs"):
        if tag == "numFmt" and section == "numFmts":
            codes[item["numFmtId"]] = item.get("formatCode", "")[:255]
        elif tag == "xf" and section == "cellXfs":
            styles.append(item.get("numFmtId", "0"))
        elif tag not in ("numFmt", "xf"):
            section = tag
    return {
        str(style): codes[number]
        for style, number in enumerate(styles)
        if codes.get(number, "General") != "General"
    }
