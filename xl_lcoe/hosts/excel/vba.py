"""The add-in's one VBA module: xlwings's bridge to Python, our plumbing, and the wrappers."""

import re
from pathlib import Path

from ...engine.errors import InputError
from ...worksheet.catalogue import CATALOGUE, CATEGORY, HELPERS, Entry, argument_help
from .com import ERROR_NUMBERS
from .dll import COMMAND

PROJECT = "xl_lcoe"
_BORROWED_PROCEDURES = ("XLPyLoadDLL", "XLPy", "ParentFolder")
_MODULE_VARIABLES = f"""
Private Const PROJECT_NAME As String = "{PROJECT}"
Private Const HELP_CATEGORY As String = "{CATEGORY}"
Private mServer As Object
Private mFailure As String
Private mNextStart As Date
"""


def _bridge(xlwings: str) -> tuple[str, str]:
    """xlwings's licence with its DLL declarations, and the three procedures that we need.

    The rest is left out, and these are made private: a cell can call any public function of an
    add-in, and xlwings's RunPython would run whatever a received workbook gave it.
    """
    header = re.search(r"(?ms)^'Version.*?^#If VBA7 Then$.*?^#End If$", xlwings)
    procedures = [
        re.search(rf"(?ms)^(?:Private |Public )?((Sub|Function) {name}\(.*?^End \2$)", xlwings)
        for name in _BORROWED_PROCEDURES
    ]
    if not header or not all(procedures):
        raise InputError("the installed xlwings has other VBA than expected: reinstall xl_lcoe")
    declarations = re.sub(r"(?m)^(\s*)(Declare|Const) ", r"\1Private \2 ", header[0])
    return declarations, "\n\n".join(f"Private {match[1]}" for match in procedures if match)


def _quoted(words: str) -> str:
    return '"' + words.replace('"', '""') + '"'


def _listed(items: list[str]) -> str:
    """A list with each item on a line of its own, since VBA limits a line's length."""
    return ", _\n        ".join(items)


def _wrapper(entry: Entry) -> str:
    """The public function that a cell calls."""
    # All optional, so that Python refuses a missing argument just as it does a blank one.
    parameters = [f"Optional {argument.name} As Variant" for argument in entry.arguments]
    values = [f"Unboxed({argument.name})" for argument in entry.arguments]
    return (
        f"Public Function {entry.name}({_listed(parameters)}) As Variant\n"
        f'    {entry.name} = Answer("{entry.name}", Array({_listed(values)}))\n'
        "End Function"
    )


def _descriptions() -> str:
    """The procedure that gives Excel's function wizard our help."""
    lines = ["Private Sub DescribeFunctions()"]
    for entry in CATALOGUE.values():
        helps = _listed([_quoted(argument_help(argument)) for argument in entry.arguments])
        lines.append(
            f'    Describe "{entry.name}", {_quoted(entry.summary)}, _\n        Array({helps})'
        )
    return "\n".join([*lines, "End Sub"])


def _command() -> str:
    """The function that gives the DLL the command to start Python with."""
    command = _quoted(COMMAND).format(
        windows='" & Environ("SystemRoot") & "', python='" & GetConfig("INTERPRETER_WIN") & "'
    )
    return f"Private Function XLPyCommand() As String\n    XLPyCommand = {command}\nEnd Function"


def _explains() -> str:
    """The function that tells whether a name is LCOEWHY or LCOECHECK."""
    test = " Or ".join(f"udf = {_quoted(name)}" for name in HELPERS)
    return (
        "Private Function Explains(ByVal udf As String) As Boolean\n"
        f"    Explains = ({test})\nEnd Function"
    )


def _error_cells() -> str:
    """The function that turns the text of an error, as Python returns it, into a real error."""
    lines = [
        "Private Function AsCell(ByVal found As Variant) As Variant",
        "    AsCell = found",
        "    If VarType(found) <> vbString Then Exit Function",
        "    Select Case found",
        *(f'        Case "{error}": AsCell = CVErr({n})' for error, n in ERROR_NUMBERS.items()),
        "    End Select",
        "End Function",
    ]
    return "\n".join(lines)


def module_source(xlwings: str) -> str:
    """The module, given the text of xlwings's own."""
    declarations, borrowed = _bridge(xlwings.replace("\r\n", "\n"))
    runtime = Path(__file__).with_name("runtime.bas").read_text(encoding="ascii")
    parts = ["Option Explicit", declarations, _MODULE_VARIABLES, borrowed, runtime]
    parts += [_command(), _explains(), _error_cells(), _descriptions()]
    parts += [_wrapper(entry) for entry in CATALOGUE.values()]
    return "".join(f"{part}\n\n" for part in parts).replace("\n", "\r\n")
