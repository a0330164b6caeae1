"""`xl-lcoe eval`, `addin`, `install`, `uninstall` and `doctor`."""

from argparse import Namespace
from typing import TYPE_CHECKING

from ..engine.errors import InputError
from ..files.disk import write_bytes
from ..hosts import headless
from ..inputs.messages import printable
from . import tell

if TYPE_CHECKING:
    from ..hosts.excel.install import Profile


def evaluate(options: Namespace) -> int:
    grid, reasons = headless.evaluate(options.formula)
    is_one_error = bool(reasons) and len(grid) == len(grid[0]) == 1
    if not is_one_error:  # for which the reason alone is printed
        for row in grid:
            print("\t".join(printable(headless.as_text(cell)) for cell in row))
    tell("error", reasons)
    return 1 if reasons else 0


def addin(options: Namespace) -> None:
    from ..hosts.excel.addin import build_addin

    if options.output.suffix.lower() != ".xlam":
        raise InputError(f"{options.output}: the name of an add-in must end in .xlam")
    write_bytes(options.output, build_addin())
    print(f"Wrote {options.output}")


def _profile() -> "Profile":
    from ..hosts.excel.install import Profile

    profile = Profile.current()
    if not profile:
        raise InputError(
            "the Excel add-in needs Windows. Give --libreoffice for LibreOffice Calc; for Excel on"
            " a Mac or the web, see `xl-lcoe portable --help`"
        )
    return profile


def install(options: Namespace) -> None:
    if options.libreoffice:
        from ..hosts.libreoffice import install as libreoffice

        libreoffice.install()
    else:
        from ..hosts.excel import install as excel

        warnings = excel.install(_profile())
        tell("warning", warnings)
        if not warnings:
            print("The command xl-lcoe works in any terminal that you open from now on.")
    program = "LibreOffice" if options.libreoffice else "Excel"
    print(f"Installed. Start {program} afresh and type =LCOE(2000,19.9%,7.5%,30)")


def uninstall(options: Namespace) -> None:
    if options.libreoffice:
        from ..hosts.libreoffice import install as libreoffice

        removed = libreoffice.uninstall()
    else:
        from ..hosts.excel import install as excel

        removed = bool(excel.uninstall(_profile()))
    print("Removed." if removed else "It was not installed.")


def _tour() -> bytes:
    from ..books.templates import build_template

    return build_template("function-tour").to_bytes()


def doctor(options: Namespace) -> int:
    from ..hosts.excel import doctor as excel
    from ..hosts.excel.install import Profile
    from ..hosts.libreoffice import install as libreoffice

    profile = None if options.libreoffice else Profile.current()
    if not profile and not options.libreoffice:
        print("This is not Windows, so Excel's add-in is not checked; LibreOffice's is.")
    findings = excel.examine(profile, _tour) if profile else libreoffice.examine()
    status = 0
    for finding in findings:
        print(finding, flush=True)
        if finding.passed is False:
            status = 1
    return status
