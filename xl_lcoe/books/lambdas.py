"""The main functions as named LAMBDAs, from the catalogue's declarations and the books' formulas.

In this text `[x]` is a LAMBDA's or LET's own name. Each function checks its arguments and hands
one case at a time to a helper; the helpers' names start with `xl_lcoe.`.
"""

import math
import re

from ..editing.portable import Lambda
from ..engine.arguments.declare import Argument
from ..engine.arguments.glossary import GLOSSARY, LONGEST_LIFE
from ..engine.arguments.quantity import FLAG
from ..engine.arguments.schedules import MOST_DECIMALS, MOST_SHARES
from ..engine.maths.depreciation import MACRS
from ..worksheet.catalogue import CATALOGUE, default_text
from ..worksheet.ownership import MARK
from .lambda_methods import MAIN, methods
from .methods.closed_form import NOMINAL_RATE

PREFIX = "xl_lcoe."
_NEWER_THAN_2007 = "LAMBDA|LET|MAKEARRAY|MAP|SCAN|SEQUENCE|ISOMITTED|SWITCH|TOCOL"
_FAR = "1E+307"


def _let(steps: dict[str, str], result: str) -> str:
    return (
        "LET(\n"
        + "".join(f"  [{name}], {formula},\n" for name, formula in steps.items())
        + f"  {result})"
    )


def _lambda(name: str, description: str, parameters: list[str], body: str) -> Lambda:
    """A parameter that ends in `?` is optional."""
    declared = (f"_xlop.{p[:-1]}" if p.endswith("?") else f"_xlpm.{p}" for p in parameters)
    text = f"LAMBDA({','.join(declared)}, {body})"
    text = re.sub(
        rf"\b({_NEWER_THAN_2007})\(", r"_xlfn.\1(", re.sub(r"\[(\w+)\]", r"_xlpm.\1", text)
    )
    return Lambda(name, text, MARK + description)


def _helper(name: str, description: str, parameters: str, body: str) -> Lambda:
    return _lambda(PREFIX + name, description, parameters.split(), body)


def _item(values: str) -> str:
    return f"xl_lcoe.item({values},[down],[across])"


def _checked(argument: Argument, value: str) -> str:
    """A value as a number: its default if blank, and an error if it is not valid."""
    quantity = argument.quantity
    default = "#VALUE!" if argument.required else default_text(argument) or "0"
    if quantity.unit == FLAG:
        return f"xl_lcoe.flag({value},{default})"
    low = f"-{_FAR}" if quantity.low == -math.inf else f"{quantity.low:g}"
    high = _FAR if quantity.high == math.inf else f"{quantity.high:g}"
    edges = "(" if quantity.above else "[", ")" if quantity.below else "]"
    kind = "whole" if quantity.whole else "".join(edges)
    return f'xl_lcoe.number({value},{default},{low},{high},"{kind}")'


def _reducing_shares() -> str:
    """The percent is read as digits, since VALUE would want the user's own decimal mark."""
    spelled = (
        f"AND(LEN([whole])>=1,LEN([whole])<=3,LEN([decimals])>=1,LEN([decimals])<={MOST_DECIMALS},"
        '[digits]=INT(VALUE([digits]))&"",[speed]>0,[speed]<=1,'
        f'[term]>=1,[term]<={LONGEST_LIFE},[ending]=INT([term])&"")'
    )
    left = "IF([age]=1,1,(1-[speed])^([age]-1))"  # Excel has no 0^0
    shares = f"MAP(SEQUENCE([term]),LAMBDA([age],{left}*IF([age]=[term],1,[speed])))"
    steps = {
        "dash": 'FIND("-",[scheme])',
        "percent": "MID([scheme],3,[dash]-3)",
        "point": 'FIND(".",[percent]&".")',
        "whole": "LEFT([percent],[point]-1)",
        "decimals": 'IF([point]>LEN([percent]),"0",MID([percent],[point]+1,99))',
        "digits": '"1"&[whole]&[decimals]',
        "speed": "VALUE([whole]&[decimals])/10^LEN([decimals])/100",
        "ending": "MID([scheme],[dash]+1,99)",
        "term": "VALUE([ending])",
    }
    return _let(steps, f"IF(IFERROR({spelled},FALSE),{shares},#VALUE!)")


def _named_shares() -> str:
    """From year 1. The declining balance is rolled forward to the start of each year."""
    tables = ",".join(
        f'"MACRS{years}",{{{";".join(f"{p:g}" for p in percents)}}}/100'
        for years, percents in MACRS.items()
    )
    step = "MIN(1,MAX([speed],1/([term]-{}+1)))".format
    opening = f"SCAN(1,[year],LAMBDA([left],[age],IF([age]=1,1,[left]*(1-{step('([age]-1)')}))))"
    declining = _let(
        {"year": "SEQUENCE([term])", "speed": "[percent]/100/[term]", "opening": opening},
        f"[opening]*MAP([year],LAMBDA([age],{step('[age]')}))",
    )
    spelled = (
        f"AND([term]>=1,[term]<={LONGEST_LIFE},[term]=INT([term]),"
        '[scheme]=IF([percent]=0,"SL","DB"&[percent]&"-")&[term])'
    )
    other = _let(
        {
            "percent": 'IF(LEFT([scheme],2)="DB",IFERROR(VALUE(MID([scheme],3,3)),0),0)',
            "term": "IFERROR(VALUE(MID([scheme],IF([percent]=0,3,7),9)),0)",
        },
        f"IF({spelled},{declining},#VALUE!)",
    )
    other = f'IF(LEFT([scheme],2)="RB",xl_lcoe.reducing_shares([scheme]),{other})'
    return _let(
        {"scheme": "UPPER(TRIM([spelled]))"},
        f'SWITCH([scheme],"EXPENSE",1,"NONE",0,\n  {tables},\n  {other})',
    )


def _own_shares() -> str:
    share = GLOSSARY["depreciation"]
    each = f'LAMBDA([share],xl_lcoe.number([share],0,{share.low:g},{share.high:g},"[]"))'
    valid = f"AND(SUM([shares])>0,SUM([shares])<={MOST_SHARES})"
    return _let({"shares": f"xl_lcoe.column(MAP([given],{each}))"}, f"IF({valid},[shares],#NUM!)")


_HOURLY = (
    "xl_lcoe.column(MAP([given],LAMBDA([entry],IF(ISNUMBER([entry]),[entry],[entry]+#VALUE!))))"
)


def _shared_helpers() -> list[Lambda]:
    out_of_range = (
        'OR([parsed]<[low],[parsed]>[high],AND(LEFT([kind],1)="(",[parsed]=[low]),'
        'AND(RIGHT([kind],1)=")",[parsed]=[high]),AND([kind]="whole",[parsed]<>INT([parsed])))'
    )
    number = _let(
        {"parsed": "IF(ISLOGICAL([given]),#VALUE!,[given]*1)"}, f"IF({out_of_range},#NUM!,[parsed])"
    )
    flag = (
        'IF([given]="",[fallback],'
        'IF(ISLOGICAL([given]),[given],xl_lcoe.number([given],0,0,1,"whole")=1))'
    )
    size = "ROWS([given])*COLUMNS([given])"
    item = (
        f"IF({size}=1,[given],"
        "INDEX([given],IF(ROWS([given])=1,1,[down]),IF(COLUMNS([given])=1,1,[across])))"
    )
    numbers = "SUM(MAP([given],LAMBDA([entry],IF(ISNUMBER([entry]),1,0))))>0"
    named = "SUM(MAP([given],LAMBDA([entry],IF(ISTEXT([entry]),LEN([entry]),0))))>0"
    name = f'IF({_item("[given]")}="",[fallback],{_item("[given]")})'
    shares = (
        f"IF(xl_lcoe.is_shares([given]),xl_lcoe.own_shares([given]),xl_lcoe.named_shares({name}))"
    )
    at_once = f'IF(xl_lcoe.is_shares([given]),FALSE,UPPER(TRIM({name}))="EXPENSE")'
    deductions = _let(
        {"shares": "xl_lcoe.shares([given],[down],[across],[fallback])"},
        f"IF({at_once},1,SUM([shares]/(1+[nominal])^SEQUENCE(ROWS([shares]))))",
    )
    cut_short = _let(
        {"year": "SEQUENCE(ROWS([shares]))"},
        "SUM([shares]/[growth]^([year]-([year]>[last])*([year]-[last])))",
    )
    yearly = (
        "IF(ROWS([given])=1,SUM([given])+0*SEQUENCE([life]),IF(ROWS([given])=[life],[given],#NUM!))"
    )
    return [
        _helper(
            "item",
            "One case of a range; a single row or column repeats.",
            "given down across",
            item,
        ),
        _helper(
            "number",
            "A checked number, or the default for a blank.",
            "given fallback low high kind",
            f'IF([given]="",[fallback],{number})',
        ),
        _helper("flag", "TRUE or FALSE, or the default for a blank.", "given fallback", flag),
        _helper(
            "column",
            "A row or a column, as a column.",
            "given",
            "IF(MIN(ROWS([given]),COLUMNS([given]))=1,TOCOL([given]),#VALUE!)",
        ),
        _helper("by_year", "A value for each year of the life.", "given life", yearly),
        _helper(
            "compound",
            "The running product of a column.",
            "factors",
            "SCAN(1,[factors],LAMBDA([so_far],[factor],[so_far]*[factor]))",
        ),
        _helper(
            "is_shares",
            "Whether depreciation is given as shares by year.",
            "given",
            f"AND({numbers},NOT({named}))",
        ),
        _helper(
            "named_shares", "A named schedule's shares from year 1.", "spelled", _named_shares()
        ),
        _helper(
            "reducing_shares",
            "A reducing balance's shares from year 1.",
            "scheme",
            _reducing_shares(),
        ),
        _helper("own_shares", "Shares by year, checked.", "given", _own_shares()),
        _helper("shares", "One case's shares from year 1.", "given down across fallback", shares),
        _helper(
            "cut_short",
            "Present value of shares, with all that is left in a last year.",
            "shares growth last",
            cut_short,
        ),
        _helper("hourly", "A row or a column of numbers, with no blank.", "given", _HOURLY),
        _helper(
            "deductions",
            "Present value of one case's depreciation.",
            "given down across fallback nominal",
            deductions,
        ),
    ]


def _function(name: str, steps: dict[str, str], result: str) -> list[Lambda]:
    """The function, which spreads ranges into cases, and its helper for one case."""
    entry = CATALOGUE[name]
    given: dict[str, str] = {}
    checks: dict[str, str] = {}
    spread = []
    for argument in entry.arguments:
        key = f"[given_{argument.name}]"
        given[key[1:-1]] = f'IF(ISOMITTED([{argument.name}]),"",[{argument.name}])'
        if argument.kind.name == "hourly":
            checks[argument.name] = f"xl_lcoe.hourly({key})"
        elif argument.kind.name == "outputs":  # a case for each column
            is_block = f"MIN(ROWS({key}),COLUMNS({key}))>1"
            given["plants"] = f"IF({is_block},SEQUENCE(1,COLUMNS({key})),1)"
            checks["output"] = f"xl_lcoe.hourly(IF({is_block},INDEX({key},0,[across]),{key}))"
            spread.append("[plants]")
        elif argument.kind.name == "series":
            each = f"LAMBDA([entry],{_checked(argument, '[entry]')})"
            checks[argument.name] = f"xl_lcoe.column(MAP({key},{each}))"
        elif argument.kind.name == "schedule":
            schedule = f"{key},[down],[across],{default_text(argument)}"
            given["schedule_cases"] = f"IF(xl_lcoe.is_shares({key}),0,{key})"
            spread.append("[schedule_cases]")
        else:
            checks[argument.name] = _checked(argument, _item(key))
            spread.append(key)
    case = {f"case_{key}": formula for key, formula in checks.items()}
    if "[shares]" in "".join(steps.values()):
        case["case_shares"] = f"xl_lcoe.shares({schedule})"
    elif "schedule_cases" in given:
        rate = (NOMINAL_RATE if "inflation" in checks else "[discount_rate]").replace("[", "[case_")
        case["case_deductions"] = f"xl_lcoe.deductions({schedule},{rate})"
    values = ",".join(f"[{key}]" for key in case)
    one = f"{PREFIX}one_{name.lower()}"
    # The sum makes a refusal count even where the formula does not come to use that argument.
    compute = _let(case | {"refusals": f"0*SUM({values})"}, f"[refusals]+{one}({values})")
    for size, count in (("height", "ROWS"), ("width", "COLUMNS")):
        given[size] = f"MAX({','.join(f'{count}({key})' for key in spread)})"
    fits = "*".join(f"xl_lcoe.fits({key},[height],[width])" for key in spread)
    body = _let(
        given, f"IF({fits},MAKEARRAY([height],[width],LAMBDA([down],[across],{compute})),#VALUE!)"
    )
    parameters = [a.name + "?" * (not a.required) for a in entry.arguments]
    plain = [key.removeprefix("case_") for key in case]
    return [
        _lambda(name, entry.summary, parameters, body)._replace(gives_way=name not in MAIN),
        _lambda(
            one,
            f"{name} of one case, from checked arguments.",
            plain,
            _let(steps, result) if steps else result,
        ),
    ]


PORTABLE = tuple(methods())


def lambdas() -> list[Lambda]:
    """The functions, each with its helper, and then the helpers that they share."""
    functions = [each for name, case in methods().items() for each in _function(name, *case)]
    fits = (
        "OR(ROWS([given])=1,ROWS([given])=[height])*OR(COLUMNS([given])=1,COLUMNS([given])=[width])"
    )
    return [
        *functions,
        _helper("fits", "Whether a range lines up with the cases.", "given height width", fits),
        *_shared_helpers(),
    ]
