"""Build the stand-alone .xlam: a blank add-in, with the bridge cut from the installed xlwings."""

import re
import struct
import tempfile
from importlib.metadata import distribution
from pathlib import Path

from pyopenvba import ExcelFile, VBAModuleKind
from pyopenvba.cfb import CFB
from pyopenvba.vba import compress, decompress

from ...xlsx.package import Package, tag
from .vba import PROJECT, module_source

_VBA_MODULE = "XlLcoe"
_PROJECT_NAME_RECORD = 4  # its number, in the stream that lists a project's contents


def _name_record(name: str) -> bytes:
    return struct.pack("<HI", _PROJECT_NAME_RECORD, len(name)) + name.encode()


def _rename_project(package: Package, old_name: str) -> None:
    """The VBA project has its name in two streams."""
    part = package.linked(package.main, "vbaProject") or ""
    project = CFB.from_bytes(package.read(part))
    listing = decompress(project.get_stream_in_storage("VBA", "dir"))
    listing = listing.replace(_name_record(old_name), _name_record(PROJECT), 1)
    project.write_stream_in_storage("VBA", "dir", compress(listing))
    named = re.sub(rb'(?m)^Name="\w+"', f'Name="{PROJECT}"'.encode(), project.get_stream("PROJECT"))
    project.write_stream("PROJECT", named)
    package.replace(part, [project.to_bytes()])


def _remove_origin(package: Package) -> None:
    """Take off the blank add-in's author, and the folder that it was saved in."""
    for element in package.edit(package.linked("", "core-properties") or ""):
        if tag(element) in ("creator", "lastModifiedBy"):
            element.text = PROJECT
    workbook = package.edit(package.main)
    for element in list(workbook):
        if tag(element) == "revisionPtr" or element.find(".//{*}absPath") is not None:
            workbook.remove(element)


def build_addin() -> bytes:
    """The contents of the .xlam file."""
    # Found without importing xlwings, which is slow and has side effects.
    source = distribution("xlwings").locate_file("xlwings/quickstart_addin.xlam")
    with ExcelFile(str(source)) as theirs:
        code = module_source(theirs.get_module("xlwings"))
    with tempfile.TemporaryDirectory() as scratch:
        built = Path(scratch) / "built.xlam"
        with ExcelFile.create_new(Path(scratch) / "blank.xlam") as addin:
            project = addin.vba_project()
            project.delete_module("Module1")
            project.add_module(_VBA_MODULE, code, kind=VBAModuleKind.standard)
            addin.save(built)
        package = Package.open(built)
    _rename_project(package, project.name)
    _remove_origin(package)
    return package.to_bytes()


def addin_source(path: Path) -> str:
    """The VBA of our module in a built add-in; nothing if the file is not one."""
    try:
        with ExcelFile(path) as addin:
            return str(addin.get_module(_VBA_MODULE))
    except Exception:  # pyOpenVBA and zipfile raise several unrelated classes
        return ""
