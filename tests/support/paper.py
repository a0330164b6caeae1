"""Workbooks as LibreOffice prints them, read back from PDF."""

import re
import shutil
import subprocess
import unicodedata
from typing import NamedTuple

from lxml import html

from support.data import missing

_CARLITO_LINE = 1.22  # a word's height over the size of its letters


class Printed(NamedTuple):
    """A page, without its footer. `sizes` are those of its level words, in points."""

    sheet: str
    text: str
    sizes: list[float]


def _output(*command):
    return subprocess.check_output(command, text=True, encoding="utf-8")


def plain(text):
    """Without ligatures."""
    return unicodedata.normalize("NFKC", text)


def _sizes(page):
    for word in page:
        height = float(word.get("ymax")) - float(word.get("ymin"))
        width = float(word.get("xmax")) - float(word.get("xmin"))
        is_level = height < width and len(word.text) > 2
        if is_level:
            yield height / _CARLITO_LINE


def _pages(pdf):
    texts = plain(_output("pdftotext", "-layout", pdf, "-")).split("\f")
    boxes = html.fromstring(_output("pdftotext", "-bbox", pdf, "-")).iter("page")
    for text, page in zip(texts, boxes, strict=False):
        footer = re.search(r"(?m)^ *(.*), page \d+ of \d+$", text)
        yield Printed(footer[1], text.replace(footer[0], ""), list(_sizes(page)))


def printed(office, paths):
    """The pages of each workbook, by its stem. Carlito has the widths of Excel's Calibri."""
    if not shutil.which("pdftotext") or "Carlito" not in _output("fc-match", "Calibri"):
        missing("pdftotext, or the font Carlito, is not installed")
    return {pdf.stem: list(_pages(pdf)) for pdf in office.convert(paths, "pdf")}
