"""The LAMBDAs that the portable functions share. They check arguments and read schedules."""

from collections.abc import Iterable

from ..editing.portable import Lambda
from ..engine.arguments.glossary import GLOSSARY, LONGEST_LIFE
from ..engine.arguments.schedules import MOST_DECIMALS, MOST_SHARES
from ..engine.maths.depreciation import MACRS
from .lambda_text import HELPER_PREFIX, let, named_lambda, this_case


def _helper(call: str, description: str, body: str) -> Lambda:
    """`call` is the helper's name and then its parameters, with spaces between them."""
    name, *parameters = call.split()
    return named_lambda(HELPER_PREFIX + name, description, parameters, body)


def _reducing_shares() -> str:
    """A formula for the shares of a schedule such as RB12.5-20.

    The percent is read as digits, since VALUE would want the user's own decimal mark.
    """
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
    return let(steps, f"IF(IFERROR({spelled},FALSE),{shares},#VALUE!)")


def _column_constant(numbers: Iterable[float]) -> str:
    return "{" + ";".join(f"{number:g}" for number in numbers) + "}"


def _named_shares() -> str:
    """A formula for the shares, from year 1, of any schedule that is given by its name."""

    def taken_at(age: str) -> str:
        """The part of what is left that a declining balance deducts at that age."""
        return f"MIN(1,MAX([speed],1/([term]-{age}+1)))"

    tables = ",".join(
        f'"MACRS{years}",{_column_constant(percents)}/100' for years, percents in MACRS.items()
    )
    left = f"IF([age]=1,1,[left]*(1-{taken_at('([age]-1)')}))"
    opening = f"SCAN(1,[year],LAMBDA([left],[age],{left}))"
    declining = let(
        {"year": "SEQUENCE([term])", "speed": "[percent]/100/[term]", "opening": opening},
        f"[opening]*MAP([year],LAMBDA([age],{taken_at('[age]')}))",
    )
    spelled = (
        f"AND([term]>=1,[term]<={LONGEST_LIFE},[term]=INT([term]),"
        '[scheme]=IF([percent]=0,"SL","DB"&[percent]&"-")&[term])'
    )
    other = let(
        {
            "percent": 'IF(LEFT([scheme],2)="DB",IFERROR(VALUE(MID([scheme],3,3)),0),0)',
            "term": "IFERROR(VALUE(MID([scheme],IF([percent]=0,3,7),9)),0)",
        },
        f"IF({spelled},{declining},#VALUE!)",
    )
    other = f'IF(LEFT([scheme],2)="RB",xl_lcoe.reducing_shares([scheme]),{other})'
    return let(
        {"scheme": "UPPER(TRIM([spelled]))"},
        f'SWITCH([scheme],"EXPENSE",1,"NONE",0,\n  {tables},\n  {other})',
    )


def _own_shares() -> str:
    """A formula that checks a schedule that is given as shares by year."""
    share = GLOSSARY["depreciation"]
    each = f'LAMBDA([share],xl_lcoe.number([share],0,{share.low:g},{share.high:g},"[]"))'
    valid = f"AND(SUM([shares])>0,SUM([shares])<={MOST_SHARES})"
    return let({"shares": f"xl_lcoe.column(MAP([given],{each}))"}, f"IF({valid},[shares],#NUM!)")


def _argument_helpers() -> list[Lambda]:
    fits = (
        "OR(ROWS([given])=1,ROWS([given])=[height])*OR(COLUMNS([given])=1,COLUMNS([given])=[width])"
    )
    out_of_range = (
        'OR([parsed]<[low],[parsed]>[high],AND(LEFT([kind],1)="(",[parsed]=[low]),'
        'AND(RIGHT([kind],1)=")",[parsed]=[high]),AND([kind]="whole",[parsed]<>INT([parsed])))'
    )
    number = let(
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
    yearly = (
        "IF(ROWS([given])=1,SUM([given])+0*SEQUENCE([life]),IF(ROWS([given])=[life],[given],#NUM!))"
    )
    column = "IF(MIN(ROWS([given]),COLUMNS([given]))=1,TOCOL([given]),#VALUE!)"
    hourly = (
        "xl_lcoe.column(MAP([given],LAMBDA([entry],IF(ISNUMBER([entry]),[entry],[entry]+#VALUE!))))"
    )
    compound = "SCAN(1,[factors],LAMBDA([so_far],[factor],[so_far]*[factor]))"
    return [
        _helper("fits given height width", "Whether a range lines up with the cases.", fits),
        _helper(
            "item given down across", "One case of a range; a single row or column repeats.", item
        ),
        _helper(
            "number given fallback low high kind",
            "A checked number, or the default for a blank.",
            f'IF([given]="",[fallback],{number})',
        ),
        _helper("flag given fallback", "TRUE or FALSE, or the default for a blank.", flag),
        _helper("column given", "A row or a column, as a column.", column),
        _helper("hourly given", "A row or a column of numbers, with no blank.", hourly),
        _helper("by_year given life", "A value for each year of the life.", yearly),
        _helper("compound factors", "The running product of a column.", compound),
    ]


def _schedule_helpers() -> list[Lambda]:
    numbers = "SUM(MAP([given],LAMBDA([entry],IF(ISNUMBER([entry]),1,0))))>0"
    named = "SUM(MAP([given],LAMBDA([entry],IF(ISTEXT([entry]),LEN([entry]),0))))>0"
    name = f'IF({this_case("[given]")}="",[fallback],{this_case("[given]")})'
    shares = (
        f"IF(xl_lcoe.is_shares([given]),xl_lcoe.own_shares([given]),xl_lcoe.named_shares({name}))"
    )
    at_once = f'IF(xl_lcoe.is_shares([given]),FALSE,UPPER(TRIM({name}))="EXPENSE")'
    deductions = let(
        {"shares": "xl_lcoe.shares([given],[down],[across],[fallback])"},
        f"IF({at_once},1,SUM([shares]/(1+[nominal])^SEQUENCE(ROWS([shares]))))",
    )
    cut_short = let(
        {"year": "SEQUENCE(ROWS([shares]))"},
        "SUM([shares]/[growth]^([year]-([year]>[last])*([year]-[last])))",
    )
    return [
        _helper(
            "is_shares given",
            "Whether depreciation is given as shares by year.",
            f"AND({numbers},NOT({named}))",
        ),
        _helper("named_shares spelled", "A named schedule's shares from year 1.", _named_shares()),
        _helper(
            "reducing_shares scheme", "A reducing balance's shares from year 1.", _reducing_shares()
        ),
        _helper("own_shares given", "Shares by year, checked.", _own_shares()),
        _helper("shares given down across fallback", "One case's shares from year 1.", shares),
        _helper(
            "cut_short shares growth last",
            "Present value of shares, with all that is left in a last year.",
            cut_short,
        ),
        _helper(
            "deductions given down across fallback nominal",
            "Present value of one case's depreciation.",
            deductions,
        ),
    ]


def shared_helpers() -> list[Lambda]:
    return [*_argument_helpers(), *_schedule_helpers()]
