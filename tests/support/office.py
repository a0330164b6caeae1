"""Real LibreOffice, in a scratch profile, as an independent calculator of workbooks."""

import os
import shutil
import subprocess

import openpyxl
from pytest import approx

from support.data import missing

_LABEL_FILL = "1F3864"
_UNIT_FILL = "EEF1F6"


class Office:
    def __init__(self, folder):
        if not shutil.which("soffice"):
            missing("LibreOffice Calc (soffice) is not installed")
        self.folder = folder
        self.profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        self.environment = os.environ | {"UNO_SHARED_PACKAGES_CACHE": (folder / "shared").as_uri()}

    def convert(self, paths, kind="xlsx", options=()):
        """Open and save each file. Formulas without a saved value are computed on the way."""
        out = paths[0].parent / "converted"
        command = ["soffice", self.profile, "--headless", "--convert-to", kind, "--outdir", out]
        subprocess.run(
            [*command, *options, *paths],
            env=self.environment,
            check=True,
            capture_output=True,
            timeout=300,
        )
        return [out / f"{path.stem}.{kind}" for path in paths]

    def recalculate(self, source, cases, folder):
        """A Values for each dict of inputs. openpyxl sets them and drops every saved value.

        That takes seconds a case, so for more than a few use `retyping.retyped`.
        """
        paths = []
        for number, inputs in enumerate(cases):
            workbook = openpyxl.load_workbook(source)
            for name, value in inputs.items():
                values = value if isinstance(value, list) else [value]
                for index, cell in enumerate(cells(workbook, name)):
                    cell.value = values[index] if index < len(values) else None
            paths.append(folder / f"case{number}.xlsx")
            workbook.save(paths[-1])
        return [Values(path) for path in self.convert(paths)]


def nearly(values, rel=1e-9, abs=1e-8):
    """A dict that equals another if their numbers are close. LibreOffice saves TRUE as 1."""
    return {k: v if isinstance(v, str | bool) else approx(v, rel, abs) for k, v in values.items()}


def cells(workbook, name):
    """The cells of a defined name, or of `Sheet!A1:B2`."""
    if "!" in name:
        sheet, area = name.split("!")
    else:
        sheet, area = next(workbook.defined_names[name].destinations)
    found = workbook[sheet][area.replace("$", "")]
    return [cell for row in found for cell in row] if isinstance(found, tuple) else [found]


def _fill_of(cell):
    return cell.fill.fgColor.rgb[2:]  # without its opacity


class Values:
    """The saved values of a workbook, as openpyxl reads them."""

    def __init__(self, path):
        self.workbook = openpyxl.load_workbook(path, data_only=True)

    def __getitem__(self, name):
        values = [cell.value for cell in cells(self.workbook, name)]
        return values[0] if len(values) == 1 else values

    def all(self):
        return {
            (sheet.title, cell.coordinate): cell.value
            for sheet in self.workbook
            for row in sheet.iter_rows()
            for cell in row
            if cell.value not in (None, "")
        }

    def column(self, sheet, label):
        """The values under a table's label, without its unit."""
        rows = list(self.workbook[sheet].iter_rows())
        head = next(
            cell
            for row in rows
            for cell in row
            if cell.value == label and cell.font.b and _fill_of(cell) == _LABEL_FILL
        )
        below = [row[head.column - 1] for row in rows[head.row :]]
        if _fill_of(below[0]) == _UNIT_FILL:
            del below[0]
        values = [cell.value for cell in below]
        return values[: values.index(None)] if None in values else values
