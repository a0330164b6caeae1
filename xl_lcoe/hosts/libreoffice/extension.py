"""Build the .oxt extension from the catalogue.

Where LibreOffice cannot start its Python, whatever asks for it fails, and takes the loading of the
document with it. So the functions are declared in configuration, and Basic looks at each document
that opens: Python is asked for only by one that calls our functions.
"""

import io
import json
from pathlib import Path
from xml.sax.saxutils import escape

from ..._version import __version__
from ...worksheet.catalogue import CATALOGUE, CATEGORY, Entry, argument_help
from ...xlsx.calls import LIBREOFFICE_SERVICE as SERVICE
from ...xlsx.package import write_zip

IDENTIFIER = "org.xllcoe"
_MEND = "org.xllcoe.Mend"
_MEDIA_TYPES = {
    "functions.idl": "uno-typelibrary;type=RDB",
    "xl_lcoe.components": "uno-components",
    "CalcAddIns.xcu": "configuration-data",
    "Events.xcu": "configuration-data",
    "XlLcoe/": "basic-library",
}
_DESCRIPTION = f"""\
<description xmlns="http://openoffice.org/extensions/description/2006">
 <identifier value="{IDENTIFIER}"/><version value="{__version__}"/>
 <display-name><name lang="en">xl_lcoe: {CATEGORY}</name></display-name>
</description>"""
_COMPONENTS = f"""\
<components xmlns="http://openoffice.org/2010/uno-components">
 <component loader="com.sun.star.loader.Python" uri="component.py">
  <implementation name="{SERVICE}"><service name="{SERVICE}"/></implementation>
  <implementation name="{_MEND}"><service name="{_MEND}"/></implementation>
 </component>
</components>"""
_LIBRARY = """\
<library:library xmlns:library="http://openoffice.org/2000/library" library:name="XlLcoe"
 library:readonly="true" library:passwordprotected="false">{}</library:library>"""
_BASIC = rf"""<script:module xmlns:script="http://openoffice.org/2000/script"
 script:name="Opening" script:language="StarBasic">
Sub Look(happening)
    On Error GoTo done
    If Not happening.Source.supportsService("com.sun.star.sheet.SpreadsheetDocument") Then Exit Sub
    For Each sheet In happening.Source.Sheets
        search = sheet.createSearchDescriptor()
        search.SearchRegularExpression = True
        search.SearchString = "^\{{?=.*\b({"|".join(CATALOGUE)})\("
        If Not IsNull(sheet.findFirst(search)) Then
            createUnoService("{_MEND}").documentEventOccured(happening)
            Exit Sub
        End If
    Next
done:
End Sub
</script:module>"""


def _node(name: str, *children: str) -> str:
    return f'<node oor:name="{name}" oor:op="fuse">{"".join(children)}</node>'


def _prop(name: str, value: str, *, is_english: bool = True) -> str:
    language = ' xml:lang="en-US"' if is_english else ""
    return f'<prop oor:name="{name}"><value{language}>{escape(value)}</value></prop>'


def _configuration(name: str, content: str) -> str:
    return (
        '<oor:component-data xmlns:oor="http://openoffice.org/2001/registry"'
        f' oor:name="{name}" oor:package="org.openoffice.Office">{content}</oor:component-data>'
    )


def _function(entry: Entry) -> str:
    """What Calc's function wizard shows of a function."""
    arguments = [
        _node(
            f"a{number:02}",
            _prop("DisplayName", argument.name),
            _prop("Description", argument_help(argument)),
        )
        for number, argument in enumerate(entry.arguments)
    ]
    return _node(
        entry.name.lower(),
        _prop("DisplayName", entry.name),
        _prop("CompatibilityName", entry.name),
        _prop("Description", entry.summary),
        _prop("Category", "Add-In", is_english=False),
        _node("Parameters", *arguments),
    )


def _interface() -> str:
    """The functions' signatures, in UNO's language for interfaces."""
    methods = []
    for name, entry in CATALOGUE.items():
        # Only an argument of type `any` may be left out, and only a nested sequence is an array.
        arguments = ", ".join(f"[in] any a{number:02}" for number in range(len(entry.arguments)))
        methods.append(f"  sequence< sequence< any > > {name.lower()}({arguments});\n")
    return f"module org {{ module xllcoe {{ interface XFunctions {{\n{''.join(methods)}}}; }}; }};"


def _manifest() -> str:
    entries = (
        f'<manifest:file-entry manifest:full-path="{path}"'
        f' manifest:media-type="application/vnd.sun.star.{kind}"/>'
        for path, kind in _MEDIA_TYPES.items()
    )
    opening = '<manifest:manifest xmlns:manifest="http://openoffice.org/2001/manifest">'
    return f"{opening}{''.join(entries)}</manifest:manifest>"


def build_extension(interpreter: Path) -> bytes:
    """The contents of an .oxt file whose functions this interpreter will compute."""
    functions = _node("AddInFunctions", *map(_function, CATALOGUE.values()))
    macro = "vnd.sun.star.script:XlLcoe.Opening.Look?language=Basic&location=application"
    binding = _node("OnLoadFinished", _prop("BindingURL", macro, is_english=False))
    settings = {
        "interpreter": str(interpreter),
        "service": SERVICE,
        "mend": _MEND,
        "functions": list(CATALOGUE),
    }
    parts = {
        "META-INF/manifest.xml": _manifest(),
        "description.xml": _DESCRIPTION,
        "xl_lcoe.components": _COMPONENTS,
        "CalcAddIns.xcu": _configuration(
            "CalcAddIns", _node("AddInInfo", _node(SERVICE, functions))
        ),
        "Events.xcu": _configuration(
            "Events", _node("ApplicationEvents", _node("Bindings", binding))
        ),
        "XlLcoe/script.xlb": _LIBRARY.format('<library:element library:name="Opening"/>'),
        "XlLcoe/dialog.xlb": _LIBRARY.format(""),
        "XlLcoe/Opening.xba": _BASIC,
        "functions.idl": _interface(),
        "settings.json": json.dumps(settings),
        "component.py": Path(__file__).with_name("component.py").read_text(encoding="utf-8"),
    }
    buffer = io.BytesIO()
    write_zip(buffer, ((name, [text.encode()]) for name, text in parts.items()))
    return buffer.getvalue()
