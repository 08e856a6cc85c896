"""The add-in's text: the ribbon's XML and the VBA modules, from the registry and the files in vba/."""

from importlib.resources import files
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from xl_addin.addin.registry import BUTTONS, RIBBON, Button, Menu
from xl_addin.addin.setup import xlwings_vba
from xl_addin.addin.signatures import FUNCTIONS, Function

TAB_ID = "ChainwrightTab"
RIBBON_MODULE = "ChainwrightRibbon"
_AS_WRITTEN = {
    "ChainwrightText": "text.bas",
    "BatchRunner": "runner.cls",
    "ExcelSettings": "settings.cls",
    "StepRequest": "step.cls",
    "QuestionSteps": "questions.cls",
    "EditSteps": "edits.cls",
    "LookSteps": "looks.cls",
    "ChartSteps": "charts.cls",
}


def ribbon_xml() -> bytes:
    root = Element("customUI", xmlns="http://schemas.microsoft.com/office/2006/01/customui")
    root.set("onLoad", f"{RIBBON_MODULE}.ChainwrightLoaded")
    tab = SubElement(SubElement(SubElement(root, "ribbon"), "tabs"), "tab", id=TAB_ID, label="Chainwright")
    for label, items in RIBBON.items():
        group = SubElement(tab, "group", id=f"Chainwright{label.title().replace(' ', '')}Group", label=label)
        for item in items:
            _control(group, item).set("size", "normal" if item.small else "large")
    indent(root)
    return bytes(tostring(root, encoding="utf-8"))


def _control(parent: Element, item: Button | Menu) -> Element:
    looks = {"label": item.label, "imageMso": item.icon, "screentip": item.label, "supertip": item.tip}
    if isinstance(item, Button):
        return SubElement(parent, "button", looks, id=item.macro, onAction=f"{RIBBON_MODULE}.{item.macro}")
    menu = SubElement(parent, "menu", looks, id=f"Chainwright{item.label.title().replace(' ', '')}Menu")
    for button in item.buttons:
        _control(menu, button)
    return menu


def modules() -> dict[str, tuple[str, bool]]:
    """The text of each module but ThisWorkbook, and whether it is a class."""
    return {
        "PythonBridge": (bridge_class(), True),
        RIBBON_MODULE: (ribbon_module(), False),
        "ChainwrightFunctions": (functions_module(), False),
    } | {name: (_vba(file), file.endswith(".cls")) for name, file in _AS_WRITTEN.items()}


def bridge_class() -> str:
    return "\n".join([xlwings_vba.declarations(), _vba("bridge.cls"), xlwings_vba.procedures()])


def ribbon_module() -> str:
    return _vba("ribbon.bas") + "".join(map(_callback, BUTTONS))


def functions_module() -> str:
    return _vba("functions.bas") + "".join(map(_wrapper, FUNCTIONS))


def workbook_class() -> str:
    return (
        f"{_vba('workbook.cls')}\nPrivate Sub DescribeFunctions()\n{''.join(map(_help, FUNCTIONS))}End Sub\n"
    )


def _callback(button: Button) -> str:
    # The control is optional so that `addin doctor` can run the very macro that the ribbon does.
    return f"""
Public Sub {button.macro}(Optional control As IRibbonControl)
    Dim bridge As New PythonBridge
    bridge.Press "{button.action}", {button.needs_workbook}, runner
End Sub
"""


def _wrapper(function: Function) -> str:
    # Option is a reserved word in VBA.
    arguments = ", ".join("option_name" if name == "option" else name for name in function.arguments)
    sheets = ", ".join(map(_literal, function.optional_tables))
    return f"""
Public Function {function.name}({arguments}, ParamArray name_and_value())
    Dim pairs As Variant
    pairs = name_and_value
    {function.name} = Answer("{function.name}", Array({sheets}), _
        Array({arguments}), pairs)
End Function
"""


def _help(function: Function) -> str:
    tips = ", _\n        ".join(map(_literal, [*function.arguments.values(), function.pairs_help]))
    return f'    Describe "{function.name}", {_literal(function.summary)}, Array( _\n        {tips})\n'


def _literal(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _vba(name: str) -> str:
    return (files(__package__) / "vba" / name).read_text(encoding="ascii")
