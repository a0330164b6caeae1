"""The workbook that the evaluator is given: values, formulas and names, and no more."""

import io
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import groupby
from operator import itemgetter
from xml.sax.saxutils import escape, quoteattr

from ..xlsx.cells import Area, Cell, RowColumn, letters
from ..xlsx.dynamic_arrays import DYNAMIC_ARRAYS
from ..xlsx.package import RELATIONSHIPS
from ..xlsx.sheet import constant_xml
from .scope import NameKey

_MAIN_NAMESPACE = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
_PACKAGE_SCHEMA = "http://schemas.openxmlformats.org/package/2006"
_CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"


def formula_xml(text: str, attributes: str = "", dynamic: bool = False, seed: Cell = None) -> str:
    """As `constant_xml`, for a formula. An iteration starts from its `seed`."""
    start = f"<v>{seed!r}</v>" if type(seed) is float else ""
    metadata = ' cm="1"' if dynamic else ""
    return f"{metadata}><f{attributes}>{escape(text)}</f>{start}"


def array_attributes(area: Area) -> str:
    """The attributes of the <f> element of an array formula that fills an area."""
    return f' t="array" ref="{area}"'


@dataclass
class SheetImage:
    """One sheet, in pieces of XML."""

    cells: dict[RowColumn, str] = field(default_factory=dict)  # as `constant_xml` makes them
    rows: Mapping[int, str] = field(default_factory=dict)  # the attributes of those that have any
    more: Iterable[str] = ()  # whole rows that follow those of `cells`
    after: str = ""  # the elements that follow all the rows

    def put(self, row: int, column: int, value: Cell) -> None:
        if value is None:
            self.cells.pop((row, column), None)
        else:
            self.cells[row, column] = constant_xml(value)

    def put_formula(self, area: Area, xml: str) -> None:
        """Put a formula at an area's corner, and clear the rest for its result."""
        for cell in area.cells():
            self.cells.pop(cell, None)
        self.cells[area.corner] = xml

    def xml(self) -> Iterator[str]:
        yield f'<worksheet {_MAIN_NAMESPACE} xmlns:r="{RELATIONSHIPS}"><sheetData>'
        for row, cells in groupby(sorted(self.cells), key=itemgetter(0)):
            line = "".join(
                f'<c r="{letters(column)}{row}"{self.cells[row, column]}</c>' for _, column in cells
            )
            yield f'<row r="{row}"{self.rows.get(row, "")}>{line}</row>'
        yield from self.more
        yield f"</sheetData>{self.after}</worksheet>"


def _relationships(links: Iterable[tuple[str, str]]) -> str:
    """A part that lists links, each given by its kind and its target."""
    listed = "".join(
        f'<Relationship Id="r{number}" Type="{RELATIONSHIPS}/{kind}" Target="{target}"/>'
        for number, (kind, target) in enumerate(links)
    )
    return f'<Relationships xmlns="{_PACKAGE_SCHEMA}/relationships">{listed}</Relationships>'


@dataclass
class Image:
    """A whole workbook. `settings` are the attributes of its <calcPr> element."""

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
        names = ""
        for (sheet, name), text in self.names.items():
            if sheet is None or sheet in order:
                owner = f' localSheetId="{order[sheet]}"' if sheet else ""
                names += f"<definedName name={quoteattr(name)}{owner}>{escape(text)}</definedName>"
        return (
            f'<workbook {_MAIN_NAMESPACE} xmlns:r="{RELATIONSHIPS}">'
            f'<workbookPr date1904="{int(self.dates_from_1904)}"/><sheets>{sheets}</sheets>'
            f"<definedNames>{names}</definedNames><calcPr{self.settings}/></workbook>"
        )

    def to_bytes(self) -> bytes:
        """The workbook as an xlsx file."""
        buffer = io.BytesIO()
        links = []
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
            archive.writestr("xl/_rels/workbook.xml.rels", _relationships(links))
            archive.writestr("_rels/.rels", _relationships([("officeDocument", "xl/workbook.xml")]))
            listed = "".join(
                f'<Override PartName="/xl/{part}" ContentType="{_CONTENT_TYPE}.{kind}+xml"/>'
                for part, kind in types.items()
            )
            archive.writestr(
                "[Content_Types].xml",
                f'<Types xmlns="{_PACKAGE_SCHEMA}/content-types">{listed}</Types>',
            )
        return buffer.getvalue()
