"""For each public model in ../shared/models, an input and a headline result that follows it."""

from typing import NamedTuple


class Headline(NamedTuple):
    """`in_libreoffice` is whether LibreOffice 7.4 can compute the result.

    Where it cannot, it gives an error; or, in LandBOS, it stops iterating 0.3% short.
    """

    file: str
    input: str
    result: str
    in_libreoffice: bool = True


HEADLINES = [
    Headline("crest-solar.xlsx", "Inputs!G20", "Summary Results!D14", in_libreoffice=False),
    Headline("decc-2050.xlsx", "XII.e!S10", "Intermediate output!AY13"),
    Headline("h2a-pem.xlsm", "ProcessFlow!E32", "Cash Flow Analysis!E16", in_libreoffice=False),
    Headline("inl-nuclear-cost.xlsx", "DASHBOARD!D13", "HTGR Results -->!Q2"),
    Headline("jedi-geothermal.xlsm", "ProjectData!B20", "Summary Results!B28"),
    Headline("nrel-landbos.xlsx", "Estimate Input!C5", "Estimate Report!C24", in_libreoffice=False),
    Headline("reopt-cashflow.xlsx", "Inputs and Outputs!B10", "Inputs and Outputs!E10"),
    Headline("rm3-wave-lcoe.xlsx", "Performance & Economics!G6", "Report Tables!B98"),
    Headline("sam-dhf-v4.xlsm", "Inputs & Results!F14", "Inputs & Results!B83"),
    Headline("solar-finance.xlsx", "Model!L17", "Model!G181", in_libreoffice=False),
]
