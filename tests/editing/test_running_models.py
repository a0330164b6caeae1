"""`open_model` on public models that Excel saved, beside Excel, `fill` and LibreOffice."""

import pytest
from pytest import approx
from support.data import shared
from support.headlines import HEADLINES
from support.retyping import retyped

import xl_lcoe as x
from xl_lcoe.editing.fill import filled
from xl_lcoe.editing.setting import Setter
from xl_lcoe.xlsx.cells import quoted
from xl_lcoe.xlsx.package import Package, child

_SLOW = {"decc-2050.xlsx", "inl-nuclear-cost.xlsx"}  # a fill and LibreOffice would add minutes


def with_names(path, copy, **targets):
    """A copy in which those cells have names, since LibreOffice is asked by name."""
    package = Package.open(path)
    for name, target in targets.items():
        sheet, _, cell = target.rpartition("!")
        column = cell.rstrip("0123456789")
        element = child(package.workbook_child("definedNames"), "definedName", name=name)
        element.text = f"{quoted(sheet)}!${column}${cell.removeprefix(column)}"
    package.save(copy)
    return copy


@pytest.mark.parametrize("headline", HEADLINES, ids=lambda headline: headline.file)
def test_a_changed_input_gives_what_others_get_and_changed_back_excels(headline, office, tmp_path):
    path = shared(f"models/{headline.file}")
    model = x.open_model(path)
    saved = Setter(model.package)
    (base,), excels = saved.values(headline.input), saved.values(headline.result)

    def run(value):
        return model.run({headline.input: value}, [headline.result])

    assert run(base * 0.8) != approx(excels, rel=1e-5)
    changed = run(base * 1.1)  # on the model that is now loaded
    assert run(base) == approx(excels, rel=1e-9)

    if headline.file in _SLOW:
        return
    filled(package := Package.open(path), [(headline.input, base * 1.1)], None)
    assert changed == approx(Setter(package).values(headline.result), rel=1e-12)
    if headline.in_libreoffice:
        copy = with_names(path, tmp_path / path.name, varied=headline.input, asked=headline.result)
        (theirs,) = retyped(office, copy, [{"varied": base * 1.1}], ["asked"])
        assert changed == approx([theirs.values["asked"]], rel=1e-6)
