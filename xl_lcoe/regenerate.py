"""`python -m xl_lcoe.regenerate`, in a checkout: write the files that are generated.

Those are the workbooks, the function reference and the stub for type checkers.
"""

from importlib import import_module
from pathlib import Path

from .books.templates import TEMPLATES, build_template
from .engine.help.stub import stub_text
from .files.disk import write_bytes
from .worksheet.reference import reference_page


def package_stub() -> str:
    package = import_module("xl_lcoe")
    names = [name for name in package.__all__ if name != "__version__"]
    return stub_text({name: getattr(package, name) for name in names})


if __name__ == "__main__":
    write_bytes(Path("xl_lcoe", "__init__.pyi"), package_stub().encode())
    for name in TEMPLATES:
        build_template(name).save(Path("workbooks", f"{name}.xlsx"))
    write_bytes(Path("docs", "functions.md"), reference_page().encode())
