"""An xlsx file as a zip of parts. Parts that are not edited are written back byte for byte."""

import contextlib
import functools
import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, NamedTuple, TypeAlias
from urllib.parse import unquote

from lxml import etree

from ..engine.errors import InputError
from ..files.disk import PathLike, check_size, open_input, replacing
from .cells import unescape

if TYPE_CHECKING:
    from .sheet import Sheet

Element: TypeAlias = etree._Element
ZIP_MARK, OLE_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_PARSER = etree.XMLParser(resolve_entities=False, no_network=True, huge_tree=True)
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError)
_CONTENT_TYPES = "[Content_Types].xml"
_CHUNK_BYTES = 1 << 20
RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
# The children of <workbook> from <definedNames> on, in the schema's order.
_LAST_CHILDREN = (
    "definedNames calcPr oleSize customWorkbookViews pivotCaches smartTagPr smartTagTypes"
    " webPublishing fileRecoveryPr webPublishObjects extLst"
)


class Link(NamedTuple):
    """A relationship from one part to another, or to something outside."""

    kind: str
    target: str


def tag(element: Element) -> str:
    """An element's name without its namespace."""
    return str(element.tag).rpartition("}")[2]


def child(parent: Element, name: str, /, **attributes: str) -> Element:
    """Append an element in its parent's namespace."""
    return etree.SubElement(parent, parent.tag.removesuffix(tag(parent)) + name, attributes)


def link_id(element: Element) -> str:
    """The id of the relationship that an element points to, or "" if it points to none."""
    return next((value for key, value in element.items() if key.endswith("}id")), "")


def rich_text(element: Element) -> str:
    """The text of a shared or inline string, without its phonetic hints."""
    runs = (t.text or "" for t in element.iter("{*}t") if tag(t.getparent()) != "rPh")
    return unescape("".join(runs))


def parse_xml(data: bytes) -> Element:
    return etree.fromstring(data, _PARSER)


@contextlib.contextmanager
def reading(name: str, *more: type[Exception]) -> Iterator[None]:
    """Turn the many ways in which a broken file fails into one message."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except (*_DAMAGE, LookupError, ValueError, etree.XMLSyntaxError, *more) as error:
        raise InputError(f"{name} is damaged or cut short ({error})") from None


def write_zip(file: BinaryIO, parts: Iterable[tuple[str, Iterable[bytes]]]) -> None:
    """Write a zip whose bytes depend on its contents alone."""
    # Level 2 takes under half the time of the usual one, for a fifth more bytes.
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=2) as archive:
        for name, chunks in parts:
            with archive.open(name, "w") as part:
                for chunk in chunks:
                    part.write(chunk)
            archive.getinfo(name).create_system = 0


class Package:
    """A workbook file. `name` is what messages call it."""

    def __init__(self, data: bytes, name: str) -> None:
        self.data, self.name = data, name
        self._trees: dict[str, Element] = {}
        self.indexed: dict[str, Sheet] = {}  # the sheets, once `sheets_of` has been asked
        self._edited: set[str] = set()
        self._replaced: dict[str, Iterable[bytes]] = {}
        if data.startswith(OLE_MARK):
            if "EncryptedPackage".encode("utf-16-le") in data:
                raise InputError(f"{name} is encrypted: save a copy without the password")
            raise InputError(f"{name} is in the old .xls format: save it as .xlsx")
        if not data.startswith(ZIP_MARK):
            raise InputError(f"{name} is not an Excel workbook (.xlsx or .xlsm)")
        with self.reading():
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        check_size(Path(name), sum(info.file_size for info in self._zip.infolist()))
        self.parts = list(dict.fromkeys(self._zip.namelist()))
        self.main = self.linked("", "officeDocument") or ""
        if not self.main.endswith(".xml") or tag(self.tree(self.main)) != "workbook":
            raise InputError(f"{name} is not an .xlsx or .xlsm workbook: save it as .xlsx")

    @classmethod
    def open(cls, path: PathLike) -> "Package":
        path = Path(path)
        with open_input(path) as file:
            check_size(path, path.stat().st_size)
            return cls(file.read(), str(path))

    def reading(self) -> contextlib.AbstractContextManager[None]:
        return reading(self.name)

    def chunks(self, part: str) -> Iterator[bytes]:
        """A part as it is in the file, a piece at a time."""
        with self.reading(), self._zip.open(part) as file:
            yield from iter(lambda: file.read(_CHUNK_BYTES), b"")

    def size(self, part: str) -> int:
        with self.reading():
            return self._zip.getinfo(part).file_size

    def read(self, part: str) -> bytes:
        """A part with the edits made so far."""
        if part in self._edited:
            tree = self._trees[part].getroottree()
            return etree.tostring(tree, xml_declaration=True, encoding="UTF-8", standalone=True)
        return b"".join(self._replaced.get(part) or self.chunks(part))

    def tree(self, part: str) -> Element:
        """The root of an XML part. Changes are saved only if `edit` is called for the part."""
        if part not in self._trees:
            with self.reading():
                self._trees[part] = parse_xml(self.read(part))
        return self._trees[part]

    def edit(self, part: str) -> Element:
        """The root of an XML part, whose changes will be saved."""
        root = self.tree(part)
        self._edited.add(part)
        return root

    def replace(self, part: str, chunks: Iterable[bytes]) -> None:
        """Give a part, new or old, other contents."""
        self._edited.discard(part)
        self._trees.pop(part, None)
        self._replaced[part] = chunks
        if part not in self.parts:
            self.parts.append(part)

    @staticmethod
    def _links_part(part: str) -> str:
        folder, name = posixpath.split(part)
        return posixpath.join(folder, "_rels", f"{name}.rels")

    def links(self, part: str) -> dict[str, Link]:
        """A part's relationships, by their ids."""
        if self._links_part(part) not in self.parts:
            return {}
        found = {}
        for link in self.tree(self._links_part(part)).iterfind("{*}Relationship"):
            target = unquote(link.get("Target", ""))
            if link.get("TargetMode") != "External":
                rooted = posixpath.join("/", posixpath.dirname(part), target)
                target = posixpath.normpath(rooted)[1:]
            found[link.get("Id")] = Link(link.get("Type", "").rpartition("/")[2], target)
        return found

    def linked(self, part: str, kind: str) -> str | None:
        """The target of a part's first relationship of some kind, such as "sharedStrings"."""
        return next((link.target for link in self.links(part).values() if link.kind == kind), None)

    def add_workbook_part(self, name: str, kind: str, data: bytes) -> None:
        """Add a part that the workbook links to, such as its `sheetMetadata`."""
        part = posixpath.join(posixpath.dirname(self.main), name)
        self.replace(part, [data])
        content = f"application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"
        child(self.edit(_CONTENT_TYPES), "Override", PartName=f"/{part}", ContentType=content)
        links = self.edit(self._links_part(self.main))
        child(links, "Relationship", Id=f"rId{kind}", Type=f"{RELATIONSHIPS}/{kind}", Target=name)

    def remove_workbook_part(self, link: str) -> None:
        """Remove the part that the workbook links to by this id, with its own links."""
        part = self.links(self.main)[link].target
        self.parts = [each for each in self.parts if each not in (part, self._links_part(part))]
        for index, key, value in (
            (_CONTENT_TYPES, "PartName", f"/{part}"),
            (self._links_part(self.main), "Id", link),
        ):
            root = self.edit(index)
            for entry in [each for each in root if each.get(key) == value]:
                root.remove(entry)

    def forget_formula_order(self) -> None:
        """Drop Excel's list of formula cells. It rebuilds one, but takes a stale one for damage."""
        for key, link in self.links(self.main).items():
            if link.kind == "calcChain":
                self.remove_workbook_part(key)

    def workbook_child(self, name: str) -> Element:
        """<definedNames> or <calcPr>, to edit; made in its proper place if absent."""
        workbook = self.edit(self.main)
        if (found := workbook.find(f"{{*}}{name}")) is None:
            later = _LAST_CHILDREN.partition(name)[2].split()
            found = child(workbook, name)
            following = next((element for element in workbook if tag(element) in later), None)
            if following is not None:
                following.addprevious(found)
        return found

    def setting(self, element: str, attribute: str) -> str:
        """An attribute of one of the workbook's elements, with booleans as "1" and "0"."""
        found = self.tree(self.main).find(f"{{*}}{element}")
        value = "" if found is None else found.get(attribute, "")
        return {"true": "1", "false": "0"}.get(value, value)

    @property
    def wants_recalculating(self) -> bool:
        """Whether it asks to be recalculated on opening, as files that scripts write do."""
        return self.setting("calcPr", "fullCalcOnLoad") == "1"

    @property
    def dates_from_1904(self) -> bool:
        return self.setting("workbookPr", "date1904") == "1"

    @functools.cached_property
    def _sheet_list(self) -> list[Element]:
        return self.tree(self.main).findall("{*}sheets/{*}sheet")

    @functools.cached_property
    def sheets(self) -> dict[str, str]:
        """The part of each worksheet, by name."""
        links = self.links(self.main)
        with self.reading():
            pairs = [(sheet.get("name"), links[link_id(sheet)]) for sheet in self._sheet_list]
        return {name: link.target for name, link in pairs if link.kind == "worksheet"}

    @property
    def visible_sheets(self) -> list[str]:
        shown = (s.get("name") for s in self._sheet_list if s.get("state", "visible") == "visible")
        return [name for name in shown if name in self.sheets]

    @property
    def names(self) -> dict[tuple[str | None, str], Element]:
        """Each <definedName>, by its sheet (None for the whole workbook) and lower-case name."""
        found = {}
        for name in self.tree(self.main).iterfind("{*}definedNames/{*}definedName"):
            local = name.get("localSheetId")
            with self.reading():
                sheet = None if local is None else self._sheet_list[int(local)].get("name")
            found[sheet, name.get("name", "").lower()] = name
        return found

    @functools.cached_property
    def shared_strings(self) -> list[str]:
        part = self.linked(self.main, "sharedStrings")
        return [rich_text(item) for item in self.tree(part).iterfind("{*}si")] if part else []

    def _write(self, file: BinaryIO) -> None:
        def contents(part: str) -> Iterable[bytes]:
            if part in self._edited:
                return [self.read(part)]
            return self._replaced.get(part) or self.chunks(part)

        write_zip(file, ((part, contents(part)) for part in self.parts))

    def to_bytes(self) -> bytes:
        buffer = io.BytesIO()
        self._write(buffer)
        return buffer.getvalue()

    @property
    def ending(self) -> str:
        """What the file's name must end in for Excel to open it."""
        types = self.tree(_CONTENT_TYPES)
        kinds = (e.get("ContentType") for e in types if e.get("PartName") == f"/{self.main}")
        kind = next(kinds, "")
        if ".addin." in kind:
            return ".xlam"
        has_macros = "macroEnabled" in kind
        if ".template." in kind:
            return ".xltm" if has_macros else ".xltx"
        return ".xlsm" if has_macros else ".xlsx"

    def save(self, path: PathLike) -> None:
        if Path(path).suffix.lower() != self.ending and not Path(path).is_dir():
            raise InputError(f"{path}: the name of this workbook must end in {self.ending}")
        with replacing(path) as file:
            self._write(file)
