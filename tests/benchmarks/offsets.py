"""An invented model of 8,000 formulas, most of which read their cells through OFFSET."""

from pathlib import Path

import xlsxwriter
from xlsxwriter.utility import xl_col_to_name as letters

LINES, YEARS = 50, 40


def write_offset_model(path: Path) -> None:
    """Lines of spending, each with a lag, a moving sum and a balance. The result is Model!B1.

    One formula calls a macro, so a recalculation must find out what depends on it.
    """
    with xlsxwriter.Workbook(path) as workbook:
        sheet = workbook.add_worksheet("Model")
        sheet.write_row("A2", ["Growth", 0.02])
        sheet.write_row("A3", ["Note", "=A_MACRO(B2)"])
        sheet.write_row("G4", range(2030, 2030 + YEARS))
        balances = []
        for line in range(LINES):
            row = 5 + 4 * line
            sheet.write_row(f"A{row}", [1 + line % 3, 100 + line])
            for year in range(YEARS):
                before, now = letters(5 + year), letters(6 + year)
                start = f"{before}{row}" if year else f"$B{row}"
                lagged = f"MATCH({now}$4,$G$4:$AT$4,0)-$A{row}"
                formulas = [
                    f"={start}*(1+$B$2)",
                    f"=OFFSET({now}{row},0,-$A{row})*0.9",
                    f"=SUM(OFFSET({now}{row + 1},0,-$A{row},1,$A{row}+1))/($A{row}+1)",
                    f"=OFFSET({now}{row + 3},0,-1)+{now}{row}-OFFSET($F{row + 2},0,{lagged})",
                ]
                sheet.write_column(f"{now}{row}", formulas)
            balances.append(f"{letters(5 + YEARS)}{row + 3}")
        sheet.write_row("A1", ["Total", f"={'+'.join(balances)}"])
