"""Many cases of one workbook in one run of LibreOffice, which is far quicker than a file each."""

from typing import NamedTuple

from support.scripting import run_in_calc


class Retyped(NamedTuple):
    """The values of some cells, and the rows of some sheets. An empty cell is "", and TRUE is 1."""

    values: dict
    sheets: dict

    def column(self, sheet, label, beside="Year"):
        """The values under a label and its unit, in the first table that has `beside` too."""
        rows = self.sheets[sheet]
        head = next(number for number, row in enumerate(rows) if label in row and beside in row)
        return [row[rows[head].index(label)] for row in rows[head + 2 :]]


def retyped(office, path, cases, names, sheets=()):
    """A Retyped for each dict of inputs, with the values of `names` and the rows of `sheets`.

    Cells go by defined name or as `Sheet!A1`, and a range takes or gives a list. Each case starts
    from the file as it was saved, and LibreOffice works out every formula afresh.
    """
    copy = office.folder / f"retyped-{path.name}"
    copy.write_bytes(path.read_bytes())
    given = [copy.as_uri(), cases, list(names), list(sheets)]
    results = run_in_calc("retype_in_calc.py", given, office.profile, office.environment)
    return [Retyped(*each) for each in results]
