"""The cells of one worksheet part: read them, and change single ones in place."""

import functools
import string
from typing import NamedTuple
from xml.sax.saxutils import escape as escape_xml

from .cells import Area, Cell, CellError, RowColumn, address, column_number, escape, is_same
from .dynamic_arrays import mark_as_dynamic
from .package import Element, Package, child
from .sheet_xml import XML_TRUE, add_addresses, cell_in_row, cell_value
from .syntax import moved

_XML_SPACE = "{http://www.w3.org/XML/1998/namespace}space"
_UNREADABLE = "("  # stands for a shared formula whose text the file lacks, so that it gets no value


class Formula(NamedTuple):
    """A formula and the cells that it fills.

    Its `kind` is "plain", "array" (of a fixed size), "dynamic" (it spills) or "dataTable". A file
    may hold the text of a copied formula only once. The copies then have the same `group` and
    `shared_text`, and each has its `shift`: the rows down and columns across from the first.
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
        """Its first cell as messages give it, such as `Sheet!A1`."""
        return f"{self.sheet}!{address(self.area.top, self.area.left)}"

    @property
    def table_inputs(self) -> list[Area]:
        """A data table's input cells: the row's and then the column's, if it has both."""
        found = dict(self.attributes)
        keys = ("r1", "r2") if found.get("dt2D") in XML_TRUE else ("r1",)
        return [area for key in keys if (area := Area.parse(found.get(key, "")))]

    @property
    def is_row_table(self) -> bool:
        """Whether a data table with one input has that input's values along its top row."""
        return dict(self.attributes).get("dtr") in XML_TRUE


def number_text(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value) + 0.0).removesuffix(".0")  # adding 0.0 turns -0.0 into 0.0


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
        self.values: dict[RowColumn, Cell] = {}
        self.originals: dict[RowColumn, Cell] = {}
        self.changed: set[RowColumn] = set()  # the cells whose values are new
        self._cells: dict[RowColumn, Element] = {}
        self._formulas: dict[RowColumn, Element] = {}
        with package.reading():
            self._index()

    def _index(self) -> None:
        """Note each cell's element, value and formula.

        Most cells of a real sheet hold a format and no more, so they are not visited.
        """
        namespace = self.root.tag.rpartition("}")[0].lstrip("{")
        select = functools.partial(self.root.xpath, namespaces={"x": namespace})
        if select("boolean(x:sheetData/x:row[not(@r) or x:c[not(@r)]])"):
            add_addresses(self.root)
        self.rows: dict[int, Element] = {int(r.get("r")): r for r in select("x:sheetData/x:row")}
        formula_tag, value_tag = f"{{{namespace}}}f", f"{{{namespace}}}v"
        for cell in select("x:sheetData/x:row/x:c[*]"):
            name = cell.get("r")
            column = name.rstrip(string.digits)
            key = int(name[len(column) :]), column_number(column)
            self._cells[key] = cell
            text = None
            for part in cell:
                tag = part.tag
                if tag == value_tag:
                    text = part.text or ""
                elif tag == formula_tag:
                    self._formulas[key] = part
            if (value := cell_value(self.package, cell, text)) is not None:
                self.values[key] = value

    @property
    def hidden_rows(self) -> list[int]:
        return [number for number, row in self.rows.items() if row.get("hidden") in XML_TRUE]

    @property
    def evaluates_like_lotus(self) -> bool:
        """Whether "transition formula evaluation" is on, under which a text counts as 0."""
        options = self.root.find("{*}sheetPr")
        return options is not None and options.get("transitionEvaluation") in XML_TRUE

    @property
    def extent(self) -> tuple[int, int]:
        """The last row and the last column that hold anything."""
        return max(self.rows, default=0), max((column for _, column in self._cells), default=0)

    @functools.cached_property
    def merged(self) -> list[Area]:
        found = self.root.iterfind("{*}mergeCells/{*}mergeCell")
        return [area for each in found if (area := Area.parse(each.get("ref", "")))]

    @functools.cached_property
    def formulas(self) -> list[Formula]:
        return self._read_formulas()

    @functools.cached_property
    def _formula_of_cell(self) -> dict[RowColumn, Formula]:
        return {cell: formula for formula in self._read_formulas() for cell in formula.area.cells()}

    def formula_at(self, row: int, column: int) -> Formula | None:
        """The formula that fills a cell, if any."""
        return self._formula_of_cell.get((row, column))

    def _read_formulas(self) -> list[Formula]:
        found = []
        first_of_group: dict[str, tuple[str, int, int]] = {}  # its text, row and column
        for (row, column), element in self._formulas.items():
            kind = element.get("t")
            text = element.text or ""
            area = Area(row, column, row, column)
            if kind == "shared":
                group = element.get("si")
                if text:
                    first_of_group[group] = text, row, column
                text, top, left = first_of_group.get(group, (_UNREADABLE, row, column))
                shift = row - top, column - left
                found.append(Formula(self.name, area, text, "plain", group, shift))
            elif kind in ("array", "dataTable"):
                area = Area.parse(element.get("ref", "")) or area
                if kind == "array" and element.getparent().get("cm"):
                    kind = "dynamic"
                attributes = tuple(element.items()) if kind == "dataTable" else ()
                found.append(Formula(self.name, area, text, kind, attributes=attributes))
            elif text:  # an empty one marks a cell of another's array
                found.append(Formula(self.name, area, text, "plain"))
        return found

    def _note_changed_formulas(self) -> None:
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
            self._cells[row, column] = cell_in_row(self.root, self.rows[row], column)
        return self._cells[row, column]

    def put(self, row: int, column: int, value: Cell, *, result: bool = False) -> None:
        """Set a constant or, with `result`, a formula's saved value. None leaves no value."""
        if is_same(self.values.get((row, column)), value):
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
            text = child(holder, "t", **{_XML_SPACE: "preserve"})
            text.text = escape(value)
        else:
            holder = child(cell, "v")
            kind, holder.text = stored(value)
            if kind:
                cell.set("t", kind)
        if len(cell) > 1 and cell[-2].tag.endswith("}extLst"):  # the schema has that one last
            cell[-2].addprevious(holder)

    def set_constant(self, row: int, column: int, value: Cell) -> None:
        """Set an input. A formula there, such as LibreOffice's `TRUE()`, gives way to it."""
        self.originals.setdefault((row, column), self.values.get((row, column)))
        if (formula := self._formulas.pop((row, column), None)) is not None:
            formula.getparent().remove(formula)
            self._note_changed_formulas()
            self.package.forget_formula_order()
        self.put(row, column, value)

    def set_formula_text(self, row: int, column: int, text: str) -> None:
        """Respell a formula. A cell that only shares another's formula has no text of its own."""
        if self._formulas[row, column].text:
            self._formulas[row, column].text = text
            self._note_changed_formulas()

    def _unshare(self, group: str) -> None:
        """Give each cell that shares a formula its own, as an array formula cannot be shared."""
        for formula in self.formulas:
            if formula.group == group:
                element = self._formulas[formula.area.corner]
                element.text = formula.text
                for attribute in ("t", "si", "ref"):
                    element.attrib.pop(attribute, None)

    def set_spill(self, area: Area) -> None:
        """Mark the formula at the area's corner as one that spills over the area."""
        cell, formula = self._cells[area.corner], self._formulas[area.corner]
        if cell.get("cm") and formula.get("ref") == str(area):
            return
        if formula.get("t") == "shared":
            self._unshare(formula.get("si"))
        # Excel marks the cells of a volatile spill, and would take a mark left over for damage.
        old_area = Area.parse(formula.get("ref", "")) or area
        for old in old_area.cells():
            if not area.holds(*old) and old in self._formulas:
                mark = self._formulas.pop(old)
                mark.getparent().remove(mark)
                self.package.forget_formula_order()
        formula.attrib.update({"t": "array", "ref": str(area)})
        self._note_changed_formulas()
        if not cell.get("cm"):
            mark_as_dynamic(self.package, cell)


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
    """What stands between `<c r="A1"` and `</c>` in the XML of a cell that holds a constant."""
    if type(value) is float:
        return f"><v>{value!r}</v>"
    if isinstance(value, str):
        return f' t="inlineStr"><is><t xml:space="preserve">{escape_xml(escape(value))}</t></is>'
    if value is None:
        return ">"
    kind, text = stored(value)
    return f' t="{kind or "n"}"><v>{text}</v>'
