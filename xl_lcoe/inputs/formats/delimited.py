"""The rows of a text table, in whatever encoding and with whatever separator it was saved."""

import codecs
import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, TextIO

from ...engine.errors import InputError
from ...files.disk import check_size, open_input
from .rows import LEAST_NUMBERS, Merit, RateRows, Rows, too_many

if TYPE_CHECKING:
    from _csv import Reader
_SEPARATORS = ",;\t|"
_SAMPLE_SIZE = 2**16  # how much of a file its encoding and separator are judged by
_LINES_COMPARED = 200  # between the separators
_CHUNK_SIZE = 2**20
_DECLARED_SEPARATOR = re.compile(r'(?i)"?sep=([^\r\n"])"?[,;\t]*[\r\n]')  # Excel's first line
# Matches a row with several numbers, once a NUL is put in front of each of its cells.
_SEVERAL_NUMBERS = re.compile(rf"(?:.*?\0[^\0\w]*\d){{{LEAST_NUMBERS}}}", re.DOTALL)
_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _chunks(file: BinaryIO) -> Iterator[bytes]:
    file.seek(0)
    return iter(lambda: file.read(_CHUNK_SIZE), b"")


def _decodes(file: BinaryIO, encoding: str) -> bool:
    try:
        return all("\0" not in text for text in codecs.iterdecode(_chunks(file), encoding))
    except UnicodeError:
        return False


def _encoding(file: BinaryIO, path: Path) -> str:
    """The marked encoding, or else UTF-8, UTF-16 or Windows-1252: the first that fits."""
    file.seek(0)
    sample = file.read(_SAMPLE_SIZE)
    candidates = [name for mark, name in _BOMS if sample.startswith(mark)][:1]
    if not candidates and b"\0" in sample:
        from charset_normalizer import from_bytes

        best = from_bytes(sample, cp_isolation=["utf_16_le", "utf_16_be"], threshold=0.5).best()
        candidates = [best.encoding] if best else []
    elif not candidates:
        candidates = ["utf-8", "cp1252"]
    for encoding in candidates:
        if _decodes(file, encoding):
            return encoding
    raise InputError(
        f"{path} is not text in UTF-8, UTF-16 or Windows-1252: save it as CSV UTF-8, or as .xlsx"
    )


def _csv_reader(lines: Iterable[str], separator: str) -> "Reader":
    return csv.reader(lines, delimiter=separator, skipinitialspace=separator != "\t")


def _separator(sample: str, rate: RateRows) -> str:
    """The separator that reveals most labels, and then that gives most rows of one width."""

    def merit(separator: str) -> tuple[Merit, int]:
        reader = _csv_reader(io.StringIO(sample, newline=""), separator)
        rows = list(itertools.islice(reader, _LINES_COMPARED))
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return rate(rows), max(widths.values(), default=0)

    return max(_SEPARATORS, key=merit)


def _count_lines(file: BinaryIO) -> int:
    count = sum(max(chunk.count(b"\n"), chunk.count(b"\r")) for chunk in _chunks(file))
    file.seek(max(0, file.tell() - 1))
    is_last_line_ended = file.read() in b"\r\n"
    return count if is_last_line_ended else count + 1


def _records(text: TextIO, separator: str, skipped: int, path: Path) -> Iterator[list[str]]:
    """The cells of each row, from the start of the text but for `skipped` lines."""
    text.seek(0)
    for _ in range(skipped):
        text.readline()
    reader = _csv_reader(text, separator)
    lines_read = 0
    try:
        for record in reader:
            spans_lines = reader.line_num > lines_read + 1
            if spans_lines and _swallows_rows(record, separator):
                raise csv.Error("a quotation mark is never closed")
            lines_read = reader.line_num
            yield record
    except csv.Error as error:
        raise InputError(f"{path}, line {skipped + lines_read + 1}: {error}") from None


def _has_more_plants(records: Iterable[list[str]], most: int) -> bool:
    plants = (record for record in records if _SEVERAL_NUMBERS.match("\0" + "\0".join(record)))
    return next(itertools.islice(plants, most, None), None) is not None


def read_delimited(path: Path, most: int, rate: RateRows) -> Rows:
    """Read CSV or TSV of up to `most` plants. `rate` judges the rows that a separator gives."""
    with open_input(path) as opened:
        file = opened if opened.seekable() else io.BytesIO(opened.read())
        check_size(path, file.seek(0, io.SEEK_END))
        encoding = _encoding(file, path)
        line_count = _count_lines(file)
        file.seek(0)
        text = io.TextIOWrapper(file, encoding, newline="")
        sample = text.read(_SAMPLE_SIZE)
        if declared := _DECLARED_SEPARATOR.match(sample):
            records = partial(_records, text, declared[1], skipped=1, path=path)
        else:
            records = partial(_records, text, _separator(sample, rate), skipped=0, path=path)
        # The plants are counted before anything is held in memory.
        if line_count > most + 1 and _has_more_plants(records(), most):
            raise too_many(path, most)
        note = f"{path} is not UTF-8, and was read as Windows-1252" if encoding == "cp1252" else ""
        return Rows(str(path), list(records()), delimited=True, note=note)


def _swallows_rows(record: list[str], separator: str) -> bool:
    """Whether a cell of several lines holds what look like the table's next rows."""
    row = re.compile(rf"[\r\n](?:[^\r\n]*?{re.escape(separator)}\s*[\d.]){{{LEAST_NUMBERS}}}")
    return any(row.search(cell) for cell in record)
