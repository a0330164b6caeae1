"""A COM call laid out byte for byte as VBA makes it.

pywin32 can send no error value and no 1-based grid.
"""

import ctypes
from ctypes import byref, c_double, c_long, c_ulong, c_ushort, c_void_p, c_wchar_p

_OLE = ctypes.WinDLL("oleaut32")
_OLE.SafeArrayCreate.restype = _OLE.SysAllocString.restype = c_void_p
# The kinds of variant, and two flags that go with them.
EMPTY = 0
LONG = 3
DOUBLE = 5
TEXT = 8
ERROR = 10
BOOL = 11
VARIANT = 12
ARRAY = 0x2000
BY_REFERENCE = 0x4000
_INVOKE = 6  # its place among the methods of IDispatch
_DESCRIPTION = 2  # its place among the pointers of an EXCEPINFO


class Value(ctypes.Union):
    _fields_ = (
        ("number", c_double),
        ("code", c_long),
        ("pointer", c_void_p),
        ("room", c_void_p * 2),
    )


class Variant(ctypes.Structure):
    _anonymous_ = ("value",)
    _fields_ = (("kind", c_ushort), ("reserved", c_ushort * 3), ("value", Value))


class Parameters(ctypes.Structure):
    _fields_ = (
        ("given", c_void_p),
        ("named", c_void_p),
        ("count", c_ulong),
        ("named_count", c_ulong),
    )


def _array(items, first, *sizes):
    """An array whose indices start at `first`. Each item comes with its index."""
    bounds = (c_long * (2 * len(sizes)))(*(n for size in sizes for n in (size, first)))
    array = c_void_p(_OLE.SafeArrayCreate(VARIANT, len(sizes), bounds))
    for index, item in items:
        _OLE.SafeArrayPutElement(array, (c_long * len(index))(*index), byref(variant(item)))
    return Variant(kind=ARRAY | VARIANT, pointer=array)


def variant(value):
    """An int is an error's code, a tuple is a range's grid, and a list is VBA's Array()."""
    if isinstance(value, list):
        return _array((((n,), item) for n, item in enumerate(value)), 0, len(value))
    if isinstance(value, tuple):
        cells = (((i, j), c) for i, row in enumerate(value, 1) for j, c in enumerate(row, 1))
        return _array(cells, 1, len(value), len(value[0]))
    if isinstance(value, str):
        return Variant(kind=TEXT, pointer=_OLE.SysAllocString(c_wchar_p(value)))
    if isinstance(value, bool):
        return Variant(kind=BOOL, code=-value)  # VBA's True is -1
    if isinstance(value, int):
        return Variant(kind=ERROR, code=value)
    return Variant(kind=EMPTY) if value is None else Variant(kind=DOUBLE, number=value)


def plain(found, index=()):
    """A variant as a Python value. An array becomes nested lists, one axis at a time."""
    if found.kind & ARRAY:
        array = c_void_p(found.pointer)
        if len(index) == _OLE.SafeArrayGetDim(array):
            item = Variant()
            _OLE.SafeArrayGetElement(array, (c_long * len(index))(*index), byref(item))
            return plain(item)
        low, high = c_long(), c_long()
        _OLE.SafeArrayGetLBound(array, len(index) + 1, byref(low))
        _OLE.SafeArrayGetUBound(array, len(index) + 1, byref(high))
        return [plain(found, (*index, n)) for n in range(low.value, high.value + 1)]
    if found.kind == TEXT:
        return ctypes.wstring_at(found.pointer) if found.pointer else ""
    by_kind = {DOUBLE: found.number, BOOL: bool(found.code & 0xFFFF), LONG: float(found.code)}
    return by_kind[found.kind]


def call_udf(server, module, name, values):
    """`server` is a `dll.Server`. An exception in Python is raised as an OSError with its text."""
    arguments = variant(list(values))
    by_reference = Variant(kind=BY_REFERENCE | VARIANT, pointer=ctypes.addressof(arguments))
    given = (Variant * 3)(by_reference, variant(name), variant(module))  # last first
    methods = ctypes.cast(server.address, ctypes.POINTER(ctypes.POINTER(c_void_p)))[0]
    kinds = c_void_p, c_long, c_void_p, c_ulong, c_ushort, *[c_void_p] * 4
    invoke = ctypes.WINFUNCTYPE(c_long, *kinds)(methods[_INVOKE])
    found, failure = Variant(), (c_void_p * 8)()
    parameters = Parameters(ctypes.addressof(given), None, 3, 0)
    pointers = byref(parameters), byref(found), failure, None
    if status := invoke(server.address, server.method, bytes(16), 0, 1, *pointers):
        raise OSError(
            ctypes.wstring_at(failure[_DESCRIPTION]) if failure[_DESCRIPTION] else hex(status)
        )
    return plain(found)
