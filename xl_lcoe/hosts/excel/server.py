"""The process that the add-in starts. Installed add-ins hold this module's path."""

from importlib import import_module

from .safe_xlwings import xlwings


def serve(class_id: str) -> None:
    """Answer Excel's calls, as the COM server of this class, until Excel ends."""
    # A broken environment must end the process now: the DLL then stops waiting for it.
    import_module("xl_lcoe.udfs")
    vars(xlwings)["serve"](class_id)  # it exists on Windows only
