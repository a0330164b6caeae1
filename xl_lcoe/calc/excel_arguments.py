"""How Excel's functions take their arguments: as one value, an array, a range or a reference."""

from collections.abc import Container

EVERY_POSITION = range(255)  # a function has at most so many arguments


def by_function(names: str, positions: Container[int]) -> dict[str, Container[int]]:
    """The same positions for each of some functions, whose names are parted by spaces."""
    return dict.fromkeys(names.split(), positions)


# By function, the positions (from 0) of the arguments that Excel works out as arrays.
TAKES_ARRAY = {
    **by_function("INDEX IRR MIRR SORT UNIQUE TAKE DROP TOCOL TOROW CHOOSECOLS CHOOSEROWS", (0,)),
    **by_function("LOOKUP XNPV XLOOKUP FORECAST FORECAST.LINEAR", (1, 2)),
    **by_function(
        "SUMPRODUCT MMULT MINVERSE MDETERM FREQUENCY TREND GROWTH LINEST LOGEST SLOPE INTERCEPT RSQ"
        " CORREL SUMXMY2 MODE FILTER SORTBY VSTACK HSTACK LET LAMBDA MAP REDUCE SCAN BYROW BYCOL",
        EVERY_POSITION,
    ),
    "XIRR": (0, 1),
    "XMATCH": (1,),
    "AGGREGATE": (2,),
}
# The positions at which a function takes a range as it is. Elsewhere it takes one of its cells.
# Of a function that is not listed we do not know, and its arguments are left alone.
TAKES_RANGE = {
    **by_function(
        "ABS INT SQRT LN LOG LOG10 EXP SIGN TRUNC ROUND ROUNDUP ROUNDDOWN MOD POWER CEILING FLOOR"
        " ISNUMBER ISBLANK ISERROR ISTEXT ISNA NOT LEN UPPER LOWER TRIM LEFT RIGHT MID EXACT FIND"
        " SEARCH TEXT VALUE SUBSTITUTE CONCATENATE INDIRECT DATE YEAR MONTH DAY WEEKDAY PV FV PMT"
        " IPMT PPMT RATE NPER SLN DB DDB SYD IF CHOOSE IFERROR IFNA INDEX IRR MIRR LOOKUP FORECAST",
        (),
    ),
    **by_function("NPV SUBTOTAL", EVERY_POSITION[1:]),
    **by_function("OFFSET LARGE SMALL PERCENTILE QUARTILE COUNTIF", (0,)),
    **by_function("MATCH VLOOKUP HLOOKUP RANK", (1,)),
    **by_function("SUMIF AVERAGEIF", (0, 2)),
    **by_function("SUMIFS AVERAGEIFS MAXIFS MINIFS", (0, *EVERY_POSITION[1::2])),
    "COUNTIFS": EVERY_POSITION[::2],
}
# More arguments for which a function gives a result for each item of an array.
_ALSO_FOR_EACH_ITEM = {
    **by_function(
        "EDATE EOMONTH IFS SWITCH N T ISERR ISEVEN ISODD MROUND YEARFRAC ADDRESS", EVERY_POSITION
    ),
    **by_function("XLOOKUP XMATCH", (0,)),
}
# The positions at which a function needs a reference, and not only its values.
NEEDS_REFERENCE = {
    **by_function("OFFSET ROW COLUMN ISREF AREAS ANCHORARRAY", (0,)),
    "CELL": (1,),
    "AGGREGATE": EVERY_POSITION[2:],
}
# The positions from which a function may give back a reference.
PASSES_REFERENCE = {
    **by_function("IF IFS CHOOSE SWITCH", EVERY_POSITION[1:]),
    "INDEX": (0,),
    "XLOOKUP": (2,),
}
# These give their LAMBDA the cells of a range in turn.
ITERATORS = frozenset({"MAP", "SCAN", "REDUCE", "BYROW", "BYCOL"})
# These give an array, whatever their arguments are.
GIVE_ARRAYS = frozenset({
    "ANCHORARRAY", "BYCOL", "BYROW", "CHOOSECOLS", "CHOOSEROWS", "DROP", "EXPAND", "FILTER",
    "FREQUENCY", "HSTACK", "MAKEARRAY", "MAP", "MINVERSE", "MMULT", "RANDARRAY", "SCAN", "SEQUENCE",
    "SORT", "SORTBY", "TAKE", "TEXTSPLIT", "TOCOL", "TOROW", "TRANSPOSE", "TRIMRANGE", "UNIQUE",
    "VSTACK", "WRAPCOLS", "WRAPROWS",
})  # fmt: skip


def takes_array(function: str, position: int) -> bool:
    """Whether Excel works an argument out as an array, even in an ordinary formula."""
    return position in TAKES_ARRAY.get(function, ())


def is_applied_to_each(function: str, position: int) -> bool:
    """Whether an array in that argument is known to make the result an array."""
    if function in TAKES_RANGE:
        return position not in TAKES_RANGE[function] and not takes_array(function, position)
    return position in _ALSO_FOR_EACH_ITEM.get(function, ())
