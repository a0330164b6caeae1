"""The cells of one worksheet part: read them, and change single ones in place."""

import datetime
import functools
from typing import NamedTuple
from xml.sax.saxutils import escape as escape_xml

from .cells import Area, Cell, CellError, address, column_number, escape, unescape
from .package import Element, Package, child, rich_text
from .syntax import moved

_TRUE = ("1", "true")
_EPOCH = datetime.datetime(1899, 12, 30)
_SPACE = "{http://www.w3.org/XML/1998/namespace}space"
DYNAMIC_ARRAYS = (
    b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
    b'<metadata xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    b' xmlns:xda="http://schemas.microsoft.com/office/spreadsheetml/2017/dynamicarray">'
    b'<metadataTypes count="1"><metadataType name="XLDAPR" minSupportedVersion="120000" copy="1"'
    b' pasteAll="1" pasteValues="1" merge="1" splitFirst="1" rowColShift="1" clearFormats="1"'
    b' clearComments="1" assign="1" coerce="1" cellMeta="1"/></metadataTypes>'
    b'<futureMetadata name="XLDAPR" count="1"><bk><extLst>'
    b'<ext uri="{bdbb8cdc-fa1e-496e-a857-3c3f30c029c3}">'
    b'<xda:dynamicArrayProperties fDynamic="1" fCollapsed="0"/></ext></extLst></bk>'
    b'</futureMetadata><cellMetadata count="1"><bk><rc t="1" v="0"/></bk></cellMetadata></metadata>'
)


class Formula(NamedTuple):
    """A formula and the cells that it fills. Its kind is plain, array, dynamic or dataTable.

    Those of one `group` have one `shared_text`, which each reads as if copied by its `shift`.
    """

    sheet: str
    area: Area
    shared_text: str
    kind: str
    group: str = ""
    shift: tuple[int, int] = (0, 0)
    attributes: tuple[tuple[str, str], ...] = ()  # of a data table

    @property
    def text(self) -> str:
        return moved(self.shared_text, *self.shift)

    @property
    def place(self) -> str:
        return f"{self.sheet}!{address(self.area.top, self.area.left)}"

    @property
    def table_inputs(self) -> list[Area]:
        """A data table's input cells: the row's and then the column's, if it has both."""
        found = dict(self.attributes)
        keys = ("r1", "r2") if found.get("dt2D") in _TRUE else ("r1",)
        return [area for key in keys if (area := Area.parse(found.get(key, "")))]

    @property
    def is_row_table(self) -> bool:
        return dict(self.attributes).get("dtr") in _TRUE


def number_text(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value) + 0.0).removesuffix(".0")


def sheets_of(package: Package) -> dict[str, "Sheet"]:
    """Each sheet by name, indexed once for all who ask."""
    if not package.indexed:
        package.indexed.update({name: Sheet(package, name) for name in package.sheets})
    return package.indexed


class Sheet:
    """One worksheet. `values` are its constants and saved values, by (row, column).

    `originals` holds what each cell had before it was set as an input.
    """

    def __init__(self, package: Package, name: str) -> None:
        self.package, self.name, self.part = package, name, package.sheets[name]
        self.root = package.tree(self.part)
        self.values: dict[tuple[int, int], Cell] = {}
        self.originals: dict[tuple[int, int], Cell] = {}
        self.changed: set[tuple[int, int]] = set()  # the cells whose values are new
        self._cells: dict[tuple[int, int], Element] = {}
        self._formulas: dict[tuple[int, int], Element] = {}
        with package.reading():
            self._index()

    def _index(self) -> None:
        """Most cells of a real sheet hold a format and no more, so they are not visited."""
        space = self.root.tag.rpartition("}")[0].lstrip("{")
        select = functools.partial(self.root.xpath, namespaces={"x": space})
        if select("boolean(x:sheetData/x:row[not(@r) or x:c[not(@r)]])"):
            self._add_addresses()
        self.rows: dict[int, Element] = {int(r.get("r")): r for r in select("x:sheetData/x:row")}
        formula_tag, value_tag = f"{{{space}}}f", f"{{{space}}}v"
        for cell in select("x:sheetData/x:row/x:c[*]"):
            name, text = cell.get("r"), None
            column = name.rstrip("0123456789")
            key = int(name[len(column) :]), column_number(column)
            self._cells[key] = cell
            for part in cell:
                if part.tag == value_tag:
                    text = part.text or ""
                elif part.tag == formula_tag:
                    self._formulas[key] = part
            if (value := self._read(cell, text)) is not None:
                self.values[key] = value

    def _add_addresses(self) -> None:
        number = 0
        for row in self.root.iterfind("{*}sheetData/{*}row"):
            number, column = int(row.get("r", number + 1)), 0
            row.set("r", str(number))
            for cell in row.iterfind("{*}c"):
                name = cell.get("r", "").rstrip("0123456789")
                column = column_number(name) if name else column + 1
                cell.set("r", address(number, column))

    def _read(self, cell: Element, text: str | None) -> Cell:
        kind = cell.get("t")
        if kind == "inlineStr":
            return rich_text(cell)
        if kind == "str":
            return None if text is None else unescape(text)
        if not text:
            return None
        if kind == "s":
            return self.package.shared_strings[int(text)]
        if kind == "d":
            moment = datetime.datetime.fromisoformat(text).replace(tzinfo=None)
            return (moment - _EPOCH) / datetime.timedelta(days=1)
        if kind == "b":
            return text in _TRUE
        return CellError.spelled(text) if kind == "e" else float(text)

    @property
    def hidden_rows(self) -> list[int]:
        return [number for number, row in self.rows.items() if row.get("hidden") in _TRUE]

    @property
    def evaluates_like_lotus(self) -> bool:
        options = self.root.find("{*}sheetPr")
        return options is not None and options.get("transitionEvaluation") in _TRUE

    @property
    def extent(self) -> tuple[int, int]:
        """The last row and the last column that hold anything."""
        return max(self.rows, default=0), max((column for _, column in self._cells), default=0)

    @property
    def merged(self) -> list[Area]:
        found = self.root.iterfind("{*}mergeCells/{*}mergeCell")
        return [area for each in found if (area := Area.parse(each.get("ref", "")))]

    @functools.cached_property
    def formulas(self) -> list[Formula]:
        return self._read_formulas()

    @functools.cached_property
    def _formula_of_cell(self) -> dict[tuple[int, int], Formula]:
        return {cell: formula for formula in self._read_formulas() for cell in formula.area.cells()}

    def formula_at(self, row: int, column: int) -> Formula | None:
        """The formula that fills a cell, if any."""
        return self._formula_of_cell.get((row, column))

    def _read_formulas(self) -> list[Formula]:
        found, shared = [], {}
        for (row, column), element in self._formulas.items():
            kind, text, area = element.get("t"), element.text or "", Area(row, column, row, column)
            if kind == "shared":
                if text:
                    shared[element.get("si")] = text, row, column
                text, top, left = shared.get(group := element.get("si"), ("(", row, column))
                shift = row - top, column - left
                found.append(Formula(self.name, area, text, "plain", group, shift))
            elif kind in ("array", "dataTable"):
                area = Area.parse(element.get("ref", "")) or area
                kind = "dynamic" if kind == "array" and element.getparent().get("cm") else kind
                attributes = tuple(element.items()) if kind == "dataTable" else ()
                found.append(Formula(self.name, area, text, kind, attributes=attributes))
            elif text:  # an empty one marks a cell of another's array
                found.append(Formula(self.name, area, text, "plain"))
        return found

    def _changed_formulas(self) -> None:
        self.package.edit(self.part)
        for cached in ("formulas", "_formula_of_cell"):
            vars(self).pop(cached, None)

    def element(self, row: int, column: int) -> Element:
        """A cell to edit, made in its proper place if absent."""
        self.package.edit(self.part)
        if row not in self.rows:
            made = child(self.root.find("{*}sheetData"), "row", r=str(row))
            if later := [number for number in self.rows if number > row]:
                self.rows[min(later)].addprevious(made)
            self.rows[row] = made
        if (row, column) not in self._cells:
            line, name = self.rows[row], address(row, column)
            later_cells = (
                cell
                for cell in line.iterfind("{*}c")
                if column_number(cell.get("r").rstrip("0123456789")) >= column
            )
            made = following = next(later_cells, None)
            if following is None or following.get("r") != name:
                line.attrib.pop("spans", None)
                made = child(line, "c", r=name)
                if following is not None:
                    following.addprevious(made)
                if style := self._inherited_style(line, column):
                    made.set("s", style)
                self._widen_dimension(row, column)
            self._cells[row, column] = made
        return self._cells[row, column]

    def _inherited_style(self, line: Element, column: int) -> str | None:
        if line.get("customFormat") in _TRUE:
            return line.get("s")
        groups = self.root.iterfind("{*}cols/{*}col")
        styles = (
            c.get("style") for c in groups if int(c.get("min")) <= column <= int(c.get("max"))
        )
        return next(styles, None)

    def _widen_dimension(self, row: int, column: int) -> None:
        dimension = self.root.find("{*}dimension")
        if dimension is not None and (old := Area.parse(dimension.get("ref", ""))):
            corners = min(old.top, row), min(old.left, column)
            dimension.set("ref", str(Area(*corners, max(old.bottom, row), max(old.right, column))))

    def put(self, row: int, column: int, value: Cell, *, result: bool = False) -> None:
        """Set a constant or, with `result`, a formula's saved value. None leaves no value."""
        old = self.values.get((row, column))
        if old == value and type(old) is type(value):
            return
        cell = self.element(row, column)
        self.changed.add((row, column))
        for part in [each for each in cell if each.tag.endswith(("}v", "}is"))]:
            cell.remove(part)
        for attribute in ("t", "vm"):
            cell.attrib.pop(attribute, None)
        if value is None:
            del self.values[row, column]
            return
        self.values[row, column] = value
        if isinstance(value, str) and not result:
            cell.set("t", "inlineStr")
            holder = child(cell, "is")
            text = child(holder, "t", **{_SPACE: "preserve"})
            text.text = escape(value)
        else:
            holder = child(cell, "v")
            kind, holder.text = stored(value)
            if kind:
                cell.set("t", kind)
        if len(cell) > 1 and (extensions := cell[-2]).tag.endswith("}extLst"):
            extensions.addprevious(holder)

    def set_constant(self, row: int, column: int, value: Cell) -> None:
        """Set an input. A formula there, such as LibreOffice's `TRUE()`, gives way to it."""
        self.originals.setdefault((row, column), self.values.get((row, column)))
        if (formula := self._formulas.pop((row, column), None)) is not None:
            formula.getparent().remove(formula)
            self._changed_formulas()
            self.package.forget_formula_order()
        self.put(row, column, value)

    def set_formula_text(self, row: int, column: int, text: str) -> None:
        """Respell a formula. A cell that only shares another's formula has no text of its own."""
        if self._formulas[row, column].text:
            self._formulas[row, column].text = text
            self._changed_formulas()

    def _unshare(self, group: str) -> None:
        """Give each cell that shares a formula its own, as an array formula cannot be shared."""
        for formula in self.formulas:
            if formula.group == group:
                element = self._formulas[formula.area[:2]]
                element.text = formula.text
                for attribute in ("t", "si", "ref"):
                    element.attrib.pop(attribute, None)

    def set_spill(self, area: Area) -> None:
        """Mark the formula at the area's corner as one that spills over the area."""
        cell, formula = self._cells[area[:2]], self._formulas[area[:2]]
        if cell.get("cm") and formula.get("ref") == str(area):
            return
        if formula.get("t") == "shared":
            self._unshare(formula.get("si"))
        # Excel marks the cells of a volatile spill, and would take a mark left over for damage.
        for old in (Area.parse(formula.get("ref", "")) or area).cells():
            if not area.holds(*old) and (mark := self._formulas.pop(old, None)) is not None:
                mark.getparent().remove(mark)
                self.package.forget_formula_order()
        formula.attrib.update({"t": "array", "ref": str(area)})
        self._changed_formulas()
        if cell.get("cm"):
            return
        part = self.package.linked(self.package.main, "sheetMetadata")
        if part is None:
            self.package.add_workbook_part("metadata.xml", "sheetMetadata", DYNAMIC_ARRAYS)
        # Excel keeps one kind of cell metadata only. Without it the array has a fixed size.
        if part is None or self.package.tree(part).find("{*}cellMetadata") is not None:
            cell.set("cm", "1")


def stored(value: Cell) -> tuple[str, str]:
    """The `t` attribute and the text of the <v> element that hold a result."""
    if type(value) is float:
        return "", number_text(value)
    if isinstance(value, bool):
        return "b", str(int(value))
    if isinstance(value, CellError):
        return "e", value.value
    if isinstance(value, str):
        return "str", escape(value)
    return "", number_text(value or 0.0)


def constant_xml(value: Cell) -> str:
    """The end of a cell's opening tag, and its content."""
    if type(value) is float:
        return f"><v>{value!r}</v>"
    if isinstance(value, str):
        return f' t="inlineStr"><is><t xml:space="preserve">{escape_xml(escape(value))}</t></is>'
    if value is None:
        return ">"
    kind, text = stored(value)
    return f' t="{kind or "n"}"><v>{text}</v>'
