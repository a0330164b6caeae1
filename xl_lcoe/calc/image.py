"""The workbook that the evaluator is given: values, formulas and names, and no more."""

import io
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import groupby
from xml.sax.saxutils import escape, quoteattr

from ..xlsx.cells import Cell, letters
from ..xlsx.sheet import DYNAMIC_ARRAYS, constant_xml
from .scope import NameKey

_MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"


def formula_xml(text: str, attributes: str = "", dynamic: bool = False, seed: Cell = None) -> str:
    """As `constant_xml`, for a formula. An iteration starts from its `seed`."""
    start = f"<v>{seed!r}</v>" if type(seed) is float else ""
    metadata = ' cm="1"' if dynamic else ""
    return f"{metadata}><f{attributes}>{escape(text)}</f>{start}"


@dataclass
class SheetImage:
    """`cells` hold XML as `constant_xml` makes it; `more` is whole rows that come after them."""

    cells: dict[tuple[int, int], str] = field(default_factory=dict)
    rows: Mapping[int, str] = field(default_factory=dict)  # attributes
    more: Iterable[str] = ()
    after: str = ""  # what follows the cells

    def put(self, row: int, column: int, value: Cell) -> None:
        if value is None:
            self.cells.pop((row, column), None)
        else:
            self.cells[row, column] = constant_xml(value)

    def xml(self) -> Iterator[str]:
        yield f'<worksheet {_MAIN} xmlns:r="{_RELATIONS}"><sheetData>'
        for row, cells in groupby(sorted(self.cells), lambda cell: cell[0]):
            line = "".join(f'<c r="{letters(c[1])}{row}"{self.cells[c]}</c>' for c in cells)
            yield f'<row r="{row}"{self.rows.get(row, "")}>{line}</row>'
        yield from self.more
        yield f"</sheetData>{self.after}</worksheet>"


def _links(links: Iterable[tuple[str, str]]) -> str:
    listed = "".join(
        f'<Relationship Id="r{number}" Type="{_RELATIONS}/{kind}" Target="{target}"/>'
        for number, (kind, target) in enumerate(links)
    )
    return f'<Relationships xmlns="{_PACKAGE}/relationships">{listed}</Relationships>'


@dataclass
class Image:
    """`settings` are the attributes of <calcPr>."""

    sheets: dict[str, SheetImage]
    names: dict[NameKey, str] = field(default_factory=dict)
    settings: str = ""
    dates_from_1904: bool = False

    def _workbook(self) -> str:
        order = {name: number for number, name in enumerate(self.sheets)}
        sheets = "".join(
            f'<sheet name={quoteattr(name)} sheetId="{number + 1}" r:id="r{number}"/>'
            for name, number in order.items()
        )
        names = "".join(
            f"<definedName name={quoteattr(name)}"
            + (f' localSheetId="{order[sheet]}">' if sheet else ">")
            + f"{escape(text)}</definedName>"
            for (sheet, name), text in self.names.items()
            if sheet is None or sheet in order
        )
        return (
            f'<workbook {_MAIN} xmlns:r="{_RELATIONS}">'
            f'<workbookPr date1904="{int(self.dates_from_1904)}"/><sheets>{sheets}</sheets>'
            f"<definedNames>{names}</definedNames><calcPr{self.settings}/></workbook>"
        )

    def to_bytes(self) -> bytes:
        buffer, links = io.BytesIO(), []
        types = {"workbook.xml": "sheet.main"}
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_STORED) as archive:
            for number, sheet in enumerate(self.sheets.values()):
                with archive.open(f"xl/sheet{number}.xml", "w") as part:
                    for text in sheet.xml():
                        part.write(text.encode())
                links.append(("worksheet", f"sheet{number}.xml"))
                types[f"sheet{number}.xml"] = "worksheet"
            archive.writestr("xl/metadata.xml", DYNAMIC_ARRAYS)  # formulon looks for this name
            links.append(("sheetMetadata", "metadata.xml"))
            types["metadata.xml"] = "sheetMetadata"
            archive.writestr("xl/workbook.xml", self._workbook())
            archive.writestr("xl/_rels/workbook.xml.rels", _links(links))
            archive.writestr("_rels/.rels", _links([("officeDocument", "xl/workbook.xml")]))
            listed = "".join(
                f'<Override PartName="/xl/{part}" ContentType="{_TYPE}.{kind}+xml"/>'
                for part, kind in types.items()
            )
            archive.writestr(
                "[Content_Types].xml", f'<Types xmlns="{_PACKAGE}/content-types">{listed}</Types>'
            )
        return buffer.getvalue()
