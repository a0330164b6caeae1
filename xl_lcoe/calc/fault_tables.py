"""The functions in which formulon has a fault that depends on what an argument is."""

from collections.abc import Container

from .excel_arguments import EVERY_POSITION, by_function

# The positions (from 0) at which Excel gives a result for each item of an array, and formulon
# fails. MAP can do that for these, as they give a value.
MAPPABLE = {
    **by_function("VLOOKUP HLOOKUP", (2, 3)),
    **by_function("LOOKUP NPV SUBTOTAL AGGREGATE CODE LENB", (0,)),
    **by_function("RANK RANK.EQ RANK.AVG", (0, 2)),
    **by_function("NETWORKDAYS WORKDAY WEEKNUM", (0, 1)),
    **by_function("NETWORKDAYS.INTL WORKDAY.INTL SERIESSUM", (0, 1, 2)),
    "MATCH": (2,),
    "IRR": (1,),
}
# The same, with those that MAP cannot mend.
ONE_VALUE: dict[str, Container[int]] = {
    **MAPPABLE,
    **by_function("OFFSET TAKE DROP REGEXTEST REGEXREPLACE", EVERY_POSITION[1:]),
    **by_function(
        "INDIRECT REGEXEXTRACT ACCRINT ACCRINTM COUPDAYBS COUPDAYS COUPDAYSNC COUPNCD COUPNUM"
        " COUPPCD DISC DURATION INTRATE MDURATION PRICE PRICEDISC RECEIVED TBILLEQ TBILLPRICE"
        " TBILLYIELD YIELD YIELDDISC",
        EVERY_POSITION,
    ),
    **by_function("XNPV TEXTSPLIT", (0,)),
}
# These give a reference in Excel, and only values in formulon.
TRIMMERS = frozenset({"TAKE", "DROP", "TRIMRANGE"})
# These cannot take a range through several sheets in formulon.
STACKERS = frozenset({"VSTACK", "HSTACK", "TOCOL", "TOROW", "TEXTJOIN"})
# AGGREGATE's numbers for LARGE, SMALL and the percentiles, which take an array for a reference.
AGGREGATES_OF_ARRAYS = [str(number) for number in range(14, 20)]
# A formula with none of these has no fault that `faults.py` could find.
SUSPECTS = frozenset({*ONE_VALUE, *TRIMMERS, *STACKERS, "LET", "LAMBDA", "AREAS", "VDB"})
