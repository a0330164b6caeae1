"""An openpyxl workbook as bytes."""

import io
import zipfile
from typing import no_type_check

from openpyxl import Workbook
from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from ...xlsx.package import Package, tag

_FONT_ORDER = (
    "b", "i", "strike", "condense", "extend", "outline", "shadow", "u", "vertAlign", "sz", "color",
    "name", "family", "charset", "scheme",
)  # fmt: skip


class _InMemory(ExcelWriter):
    """A writer that needs no disk.

    openpyxl's own writes each sheet to a scratch file, and fails obscurely when the disk is full.
    """

    _archive: zipfile.ZipFile

    @no_type_check  # it sets private attributes, which openpyxl's stubs leave out
    def write_worksheet(self, ws: Worksheet) -> None:
        ws._drawing = SpreadsheetDrawing()
        ws._drawing.charts = ws._charts
        ws._drawing.images = ws._images
        xml = io.BytesIO()
        writer = WorksheetWriter(ws, xml)
        writer.write()
        ws._rels = writer._rels
        self._archive.writestr(ws.path.removeprefix("/"), xml.getvalue())
        self.manifest.append(ws)


def to_bytes(workbook: Workbook) -> bytes:
    buffer = io.BytesIO()
    _InMemory(workbook, zipfile.ZipFile(buffer, "w")).save()
    return buffer.getvalue()


def put_fonts_in_order(package: Package) -> None:
    """openpyxl writes the parts of a font in an order that Microsoft's schema does not allow."""
    for font in list(package.edit("xl/styles.xml").iter("{*}font")):
        font[:] = sorted(font, key=lambda part: _FONT_ORDER.index(tag(part)))
