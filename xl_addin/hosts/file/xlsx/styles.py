"""The workbook's styles. Ours are added after the user's, whose cells refer to theirs by position."""

from lxml import etree

from xl_addin.hosts.file.xlsx.markup import MAIN, Element, child, children, make, tag
from xl_addin.reports.description import Style

EMPTY = f'<styleSheet xmlns="{MAIN}"/>'
_ORDER = ("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs", "cellStyles", "dxfs")
# Excel shows its other built-in formats in a way that depends on the country.
_BUILT_IN_FORMATS = {
    "General": 0,
    "0": 1,
    "0.00": 2,
    "#,##0": 3,
    "#,##0.00": 4,
    "0%": 9,
    "0.00%": 10,
    "@": 49,
}
_FIRST_CUSTOM_FORMAT = 164


class Styles:
    def __init__(self, root: Element) -> None:
        self._root = root
        self._positions: dict[str, dict[object, int]] = {}
        # The first items of these lists are Excel's defaults, so ours must not come to stand there.
        defaults = {
            "fonts": [_font(Style())],
            "fills": [make("fill", make("patternFill", patternType=kind)) for kind in ("none", "gray125")],
            "borders": [_border(None)],
            "cellStyleXfs": [make("xf", numFmtId=0, fontId=0, fillId=0, borderId=0)],
            "cellXfs": [make("xf", numFmtId=0, fontId=0, fillId=0, borderId=0, xfId=0)],
            "cellStyles": [make("cellStyle", name="Normal", xfId=0, builtinId=0)],
        }
        for name, items in defaults.items():
            present = child(root, name, _ORDER)
            present.extend(items[_count(present) :])
            present.set("count", str(_count(present)))

    def cell(self, style: Style, stays_text: bool = False, unlocked: bool = False) -> int:
        """The number of a cell format. With `stays_text`, editing the cell does not make 00123 a number."""
        cell_format = make(
            "xf",
            _alignment(style),
            make("protection", locked=0) if unlocked else None,
            numFmtId=self._number_format(style.number_format or "General"),
            fontId=self._position("fonts", _font(style)),
            fillId=self._position("fills", _fill(style.fill)) if style.fill else 0,
            borderId=self._position("borders", _border(style.rule)),
            xfId=0,
            quotePrefix=1 if stays_text else None,
            applyProtection=1 if unlocked else None,
            **{f"apply{aspect}": 1 for aspect in ("NumberFormat", "Font", "Fill", "Border", "Alignment")},
        )
        return self._position("cellXfs", cell_format)

    def highlight(self, style: Style) -> int:
        """The number of a conditional format."""
        font = make("font", *_emphasis(style), _colour("color", style.color))
        return self._position("dxfs", make("dxf", font, _fill(style.fill) if style.fill else None))

    def _position(self, name: str, item: Element) -> int:
        """Where `item` stands in a list. It is added only if new, so solving again adds nothing."""
        items = child(self._root, name, _ORDER)
        if name not in self._positions:
            self._positions[name] = {_key(each): i for i, each in enumerate(children(items))}
        positions, key = self._positions[name], _key(item)
        if key not in positions:
            positions[key] = _count(items)
            items.append(item)
            items.set("count", str(positions[key] + 1))
        return positions[key]

    def _number_format(self, code: str) -> int:
        if code in _BUILT_IN_FORMATS:
            return _BUILT_IN_FORMATS[code]
        formats = child(self._root, "numFmts", _ORDER)
        numbers = {each.get("formatCode"): int(each.get("numFmtId", 0)) for each in children(formats)}
        if code not in numbers:
            # Conditional formats number theirs in the same series.
            used = [int(each.get("numFmtId", 0)) for each in self._root.iter(tag("numFmt"))]
            numbers[code] = max([_FIRST_CUSTOM_FORMAT - 1, *used]) + 1
            formats.append(make("numFmt", numFmtId=numbers[code], formatCode=code))
            formats.set("count", str(_count(formats)))
        return numbers[code]


def _count(items: Element) -> int:
    return sum(1 for _ in children(items))


def _key(item: Element) -> object:
    return tuple((each.tag, frozenset(each.items())) for each in item.iter(etree.Element))


def _alignment(style: Style) -> Element:
    return make(
        "alignment",
        horizontal=style.align,
        vertical=style.vertical,
        wrapText=1 if style.wrap else None,
        indent=style.indent if style.align in ("left", "right") else None,
    )


def _colour(kind: str, colour: str | None) -> Element | None:
    return make(kind, rgb=f"FF{colour}") if colour else None


def _emphasis(style: Style) -> list[Element]:
    flags = {"b": style.bold, "i": style.italic}
    return [make(kind) for kind, on in flags.items() if on]


def _font(style: Style) -> Element:
    size, name = make("sz", val=f"{style.size or 11:g}"), make("name", val=style.font or "Calibri")
    return make("font", *_emphasis(style), size, _colour("color", style.color), name)


def _fill(colour: str) -> Element:
    # A cell shows the first colour, and a conditional format the second.
    colours = _colour("fgColor", colour), _colour("bgColor", colour)
    return make("fill", make("patternFill", *colours, patternType="solid"))


def _border(rule: str | None) -> Element:
    bottom = make("bottom", _colour("color", rule), style="thin" if rule else None)
    return make("border", make("left"), make("right"), make("top"), bottom, make("diagonal"))
