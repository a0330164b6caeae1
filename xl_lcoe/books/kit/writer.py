"""An openpyxl workbook as bytes."""

import io
import zipfile
from typing import Any

from openpyxl import Workbook
from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.writer.excel import ExcelWriter

from ...xlsx.package import Package, tag

_FONT_ORDER = (
    "b", "i", "strike", "condense", "extend", "outline", "shadow", "u", "vertAlign", "sz", "color",
    "name", "family", "charset", "scheme",
)  # fmt: skip


class _InMemory(ExcelWriter):
    """openpyxl's own writes each sheet to a scratch file, and on a full disk fails obscurely."""

    _archive: zipfile.ZipFile

    def write_worksheet(self, ws: Any) -> None:
        ws._drawing = SpreadsheetDrawing()
        ws._drawing.charts, ws._drawing.images = ws._charts, ws._images
        writer: Any = WorksheetWriter(ws, io.BytesIO())
        writer.write()
        ws._rels = writer._rels
        self._archive.writestr(ws.path[1:], writer.out.getvalue())
        self.manifest.append(ws)


def to_bytes(workbook: Workbook) -> bytes:
    buffer = io.BytesIO()
    _InMemory(workbook, zipfile.ZipFile(buffer, "w")).save()
    return buffer.getvalue()


def put_fonts_in_order(package: Package) -> None:
    """openpyxl writes the parts of a font in an order that Microsoft's schema does not allow."""
    for font in list(package.edit("xl/styles.xml").iter("{*}font")):
        font[:] = sorted(font, key=lambda part: _FONT_ORDER.index(tag(part)))
