"""The metadata by which Excel tells a formula that spills from an array formula of fixed size."""

from .package import Element, Package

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


def mark_as_dynamic(package: Package, cell: Element) -> None:
    """Point the cell of an array formula to that metadata, which is added if there is none."""
    part = package.linked(package.main, "sheetMetadata")
    if part is None:
        package.add_workbook_part("metadata.xml", "sheetMetadata", DYNAMIC_ARRAYS)
    # Excel keeps one kind of cell metadata only. Without it the array has a fixed size.
    if part is None or package.tree(part).find("{*}cellMetadata") is not None:
        cell.set("cm", "1")
