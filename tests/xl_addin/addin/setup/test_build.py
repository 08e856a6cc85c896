"""The built add-in, read back by programs other than the one that wrote it."""

import re
import zipfile
from xml.etree import ElementTree

import pytest
import pyvbaanalysis
from oletools.olevba import VBA_Parser, VBA_Project
from pyopenvba.interpreter import NOTHING, parse_module

from tests.xl_addin.addin import vba
from xl_addin.addin.registry import BUTTONS
from xl_addin.addin.setup import sources, xlwings_vba
from xl_addin.addin.setup.build import addin_bytes
from xl_addin.addin.signatures import FUNCTIONS
from xl_addin.cli import main
from xl_addin.errors import UserError

CUSTOM_UI = "{http://schemas.microsoft.com/office/2006/01/customui}"
# The one that [MS-CUSTOMUI] pairs with that namespace.
CUSTOM_UI_RELATION = "http://schemas.microsoft.com/office/2006/relationships/ui/extensibility"
_LOOKS = {"id", "label", "imageMso", "screentip", "supertip"}
# From Microsoft's customUI schema: the attributes and the children that each element may have, where it is.
ALLOWED = {
    "customUI": ({"onLoad"}, {"ribbon"}),
    "ribbon": (set(), {"tabs"}),
    "tabs": (set(), {"tab"}),
    "tab": ({"id", "label"}, {"group"}),
    "group": ({"id", "label"}, {"button", "menu"}),
    "group/button": (_LOOKS | {"size", "onAction"}, set()),
    "group/menu": (_LOOKS | {"size"}, {"button"}),
    "menu/button": (_LOOKS | {"onAction"}, set()),
}


@pytest.fixture(scope="module")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("built") / "chainwright.xlam"
    assert main(["addin", "build", str(path)]) == 0
    return path


@pytest.fixture(scope="module")
def code(addin):
    """Each module's text, as olevba reads it."""
    macros = VBA_Parser(str(addin)).extract_macros()
    return {name.partition(".")[0]: text.replace("\r\n", "\n") for _, _, name, text in macros}


@pytest.fixture(scope="module")
def ribbon(addin):
    package = zipfile.ZipFile(addin)
    relations = ElementTree.fromstring(package.read("_rels/.rels"))
    (part,) = [each.get("Target") for each in relations if each.get("Type") == CUSTOM_UI_RELATION]
    return ElementTree.fromstring(package.read(part))


def test_the_same_sources_give_the_same_file(addin):
    assert addin.read_bytes() == addin_bytes()


def test_an_independent_reader_finds_our_sources_and_nothing_else(code):
    assert set(code) == {"ThisWorkbook", "Sheet2", *sources.modules()}
    assert all(code[name].endswith(text) for name, (text, _) in sources.modules().items())
    assert code["ThisWorkbook"].endswith(sources.workbook_class())
    assert "Copyright (C) 2014-present, Zoomer Analytics LLC." in code["PythonBridge"]


def test_the_package_is_a_well_formed_add_in_with_our_name(addin):
    package = zipfile.ZipFile(addin)
    for part in set(package.namelist()) - {"xl/vbaProject.bin"}:
        ElementTree.fromstring(package.read(part))
    assert b"addin.macroEnabled.main" in package.read("[Content_Types].xml")
    storage = VBA_Parser(str(addin)).ole_subfiles[0].ole_file
    assert VBA_Project(storage, "", "PROJECT", "VBA/dir", relaxed=False).projectname == "Chainwright"
    assert b'Name="Chainwright"' in storage.openstream("PROJECT").read()


@pytest.mark.parametrize("platform", vba.PLATFORMS)
def test_static_analysis_finds_no_fault(addin, platform):
    environment = pyvbaanalysis.ConditionalCompilationEnvironment(vba.PLATFORMS[platform])
    found = pyvbaanalysis.analyze_workbook(addin, conditional_compilation=environment)
    serious = [
        (module, each.code)
        for module, diagnostics in found.items()
        for each in diagnostics
        if each.severity is not pyvbaanalysis.DiagnosticSeverity.INFORMATION
        # The analyser knows only the library of Windows.
        and not (platform == "mac" and "'AppleScriptTask'" in each.message)
    ]
    assert serious == []
    # The analyser passes an unclosed block, which this parser does not.
    for name in vba.modules():
        parse_module(vba.compiled(name, platform), name=name)


def test_the_code_keeps_within_the_limits_of_vba(code):
    for text in code.values():
        assert text.isascii()
        assert max(map(len, text.splitlines())) <= 1023
        assert not re.search(r"(?:.* _\n){25}", text)


def test_the_ribbon_follows_the_schema(ribbon):
    def check(element, parent):
        tag = element.tag.removeprefix(CUSTOM_UI)
        attributes, children = ALLOWED.get(tag) or ALLOWED[f"{parent}/{tag}"]
        assert element.tag.startswith(CUSTOM_UI)
        assert set(element.attrib) == attributes
        assert all(0 < len(value) <= 1024 for value in element.attrib.values())
        assert all(re.fullmatch(r"[A-Za-z]\w*", element.get(name, "x")) for name in ("id", "imageMso"))
        assert {child.tag.removeprefix(CUSTOM_UI) for child in element} <= children
        for child in element:
            check(child, tag)

    check(ribbon, None)
    identifiers = [element.get("id") for element in ribbon.iter() if element.get("id")]
    assert len(identifiers) == len(set(identifiers))


def test_every_button_has_its_callback(ribbon, code):
    labels = [item.get("label") for group in ribbon.iter(f"{CUSTOM_UI}group") for item in group]
    assert ", ".join(labels) == (
        "New model, Import, Add sheet, Check inputs, Request bids, Add bids, Optimize chain, Optimize parts, "
        "Negotiate, Strategies, What-ifs, Scenarios, Simulate, Award, Clear results, Help"
    )
    callbacks = [button.get("onAction").split(".") for button in ribbon.iter(f"{CUSTOM_UI}button")]
    assert len(callbacks) == len(BUTTONS)
    for module, macro in callbacks:
        assert f"Public Sub {macro}(Optional control As IRibbonControl)" in code[module]


def test_nothing_that_a_cell_can_call_by_name_starts_a_program(code):
    for name in code.keys() - {"PythonBridge"}:
        assert not re.search(r"Declare|Shell|CreateObject|Script|XLPy|\.Run|Volatile", code[name])
    for name in (name for name, (_, is_class) in sources.modules().items() if is_class):
        assert "VB_PredeclaredId = False" in code[name]
        assert "VB_Exposed = False" in code[name]
    assert not re.search(
        r"FullName|\.Sheets|\.Worksheets|Workbook\.(Name|Path)|\.pro\b", code["PythonBridge"]
    )


def test_the_function_wizard_gets_its_help_once_a_workbook_is_in_view():
    machine = vba.Machine("windows", "python.exe")
    workbook, machine.excel.members["activeworkbook"] = vba.Thing(), NOTHING
    machine.vba.bind_document("ThisWorkbook", machine.globals["thisworkbook"])
    machine.vba.run("ThisWorkbook.Workbook_Open")
    assert not machine.described
    machine.excel.members["activeworkbook"] = workbook
    machine.vba.run("ThisWorkbook.waiting_WorkbookActivate", [workbook])
    assert len(machine.described) == len(FUNCTIONS)
    for function in FUNCTIONS:
        given = machine.described[f"'chainwright.xlam'!{function.name}"]
        tips = given["ArgumentDescriptions"].items
        assert given["Description"] == function.summary
        assert len(tips) == len(function.arguments) + 1
        assert max(map(len, [*tips, function.summary])) <= 255


def test_another_xlwings_is_refused(monkeypatch):
    monkeypatch.setattr(xlwings_vba, "VERSION", "0.1.0")
    with pytest.raises(UserError, match=r"pip install xlwings==0\.1\.0"):
        addin_bytes()


def test_an_edit_that_no_longer_applies_stops_the_build(monkeypatch):
    altered = xlwings_vba._stock().replace('"|" + ActiveWorkbook.Name', '"|" & ActiveWorkbook.Name')
    monkeypatch.setattr(xlwings_vba, "_stock", lambda: altered)
    with pytest.raises(UserError, match="altered"):
        addin_bytes()


def test_the_tab_fits_a_laptops_screen(ribbon):
    """Estimated in pixels at 100%, where a large button is at least 42 wide and a letter is about 7."""

    def width(control):
        # A label takes two lines, and a menu's arrow follows its last word.
        words = control.get("label").split() + ["vv"] * control.tag.endswith("menu")
        lines = min(max(len(" ".join(words[:n])), len(" ".join(words[n:]))) for n in range(1, len(words) + 1))
        return max(42, 7 * lines + 14)

    def group_width(group):
        # Small buttons stand three to a column, each with its label on one line beside its icon.
        small = [7 * len(each.get("label")) + 40 for each in group if each.get("size") == "normal"]
        columns = sum(max(small[n : n + 3]) for n in range(0, len(small), 3))
        return 12 + columns + sum(width(each) for each in group if each.get("size") != "normal")

    groups = list(map(group_width, ribbon.iter(f"{CUSTOM_UI}group")))
    # The narrowest common laptop shows 1,280, as 1,920 at 150%. Leave room for a window that is not full.
    assert 600 < sum(groups) <= 1024
    assert max(len(menu) for menu in ribbon.iter(f"{CUSTOM_UI}menu")) * 24 <= 720 - 200
