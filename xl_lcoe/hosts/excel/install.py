"""Put the add-in into a Windows profile, and take it out. It needs no admin rights."""

import contextlib
import locale
import os
import re
import shutil
import sys
from dataclasses import dataclass, field
from pathlib import Path

from ...engine.errors import InputError
from ...files.disk import write_bytes
from ..findings import require_python
from .addin import addin_source, build_addin
from .command import add_command, remove_command
from .registry import UserPath
from .vba import PROJECT

_INTERPRETER_LINE = re.compile(rb'(?im)^"INTERPRETER_WIN","([^"\r\n]*)"\r?\n?')
_ENVIRONMENT_NAME = re.compile(r"xl_lcoe-env-\d+")  # as install.py names them
SELF_TEST = "from xl_lcoe.udfs import LCOE; assert LCOE(8760, 1, 0, 1) == 1"
THROUGH_THE_DLL = "from xl_lcoe.hosts.excel.dll import prove; prove()"


@dataclass(frozen=True)
class Profile:
    """A user's folders. VBA reads the settings in the system's code page, `encoding`."""

    home: Path
    roaming: Path
    encoding: str
    path: UserPath = field(default_factory=UserPath)

    @classmethod
    def current(cls) -> "Profile | None":
        """This user's profile, or None if this is not Windows."""
        home = os.environ.get("USERPROFILE")
        roaming = os.environ.get("APPDATA")
        if not home or not roaming:
            return None
        return cls(Path(home), Path(roaming), locale.getencoding())

    @property
    def addin(self) -> Path:
        """Excel opens whatever is in XLSTART, and trusts that folder by default."""
        return self.roaming / "Microsoft" / "Excel" / "XLSTART" / f"{PROJECT}.xlam"

    @property
    def settings(self) -> Path:
        return self.home / f".{PROJECT}" / f"{PROJECT}.conf"

    @property
    def commands(self) -> Path:
        """The folder that goes on the PATH."""
        return self.settings.with_name("bin")

    @property
    def interpreter(self) -> Path | None:
        """The Python that the settings name, if they name one."""
        found = _INTERPRETER_LINE.search(_contents(self.settings) or b"")
        return Path(found[1].decode(self.encoding, "replace")) if found and found[1] else None


def _contents(path: Path) -> bytes | None:
    return path.read_bytes() if path.is_file() else None


def _interpreter_line(interpreter: Path, encoding: str) -> bytes:
    """The line of the settings that names a Python. A path that VBA cannot pass on is refused."""
    cure = "run install.ps1 with -Folder and a plainer path, such as C:\\Users\\Public\\xl_lcoe"
    if re.search(r'["%]|\$\(', str(interpreter)):
        raise InputError(f"Excel cannot start {interpreter}, as it has %, a quote or $(: {cure}")
    try:
        return f'"INTERPRETER_WIN","{interpreter}"\r\n'.encode(encoding)
    except UnicodeEncodeError:
        raise InputError(f"Excel's VBA cannot spell {interpreter} in {encoding}: {cure}") from None


def _remove_old_environments(current: Path) -> None:
    if _ENVIRONMENT_NAME.fullmatch(current.name):
        for other in current.parent.iterdir():
            if other != current and _ENVIRONMENT_NAME.fullmatch(other.name):
                shutil.rmtree(other, ignore_errors=True)


def _write_addin_and_settings(profile: Profile, interpreter_line: bytes) -> None:
    """Write both, or leave both as they were. The user's other settings are kept."""
    earlier = _contents(profile.addin)
    if earlier is not None and not addin_source(profile.addin):
        raise InputError(f"{profile.addin} is not our add-in, or is damaged: move it away first")
    addin = build_addin()
    for folder in (profile.addin.parent, profile.settings.parent):
        folder.mkdir(parents=True, exist_ok=True)
    others = _INTERPRETER_LINE.sub(b"", _contents(profile.settings) or b"")
    write_bytes(profile.addin, addin)  # first, as it is the one that an open Excel locks
    try:
        write_bytes(profile.settings, interpreter_line + others)
    except BaseException:
        if earlier is None:
            profile.addin.unlink()
        else:
            write_bytes(profile.addin, earlier)
        raise


def install(profile: Profile, interpreter: Path = Path(sys.executable)) -> list[str]:
    """Install or upgrade. If it raises, the earlier install is as it was. Returns warnings."""
    interpreter_line = _interpreter_line(interpreter, profile.encoding)
    require_python(interpreter, SELF_TEST)
    require_python(interpreter, THROUGH_THE_DLL)
    _write_addin_and_settings(profile, interpreter_line)
    warnings = []
    try:
        add_command(profile.commands, interpreter, profile.path)
    except (OSError, InputError) as error:  # the add-in works without it
        warnings.append(f'xl-lcoe is not on the PATH ({error}): run "{interpreter}" -m xl_lcoe')
    _remove_old_environments(interpreter.parent.parent)
    return warnings


def uninstall(profile: Profile) -> list[Path]:
    """Remove our add-in, our command and our line of the settings. Returns what was changed."""
    changed = []
    if addin_source(profile.addin):
        try:
            profile.addin.unlink()
        except PermissionError:
            raise InputError(f"{profile.addin} is in use: close Excel and try again") from None
        changed.append(profile.addin)
    if remove_command(profile.commands, profile.path):
        changed.append(profile.commands)
    if profile.interpreter:
        others = _INTERPRETER_LINE.sub(b"", profile.settings.read_bytes())
        if others.strip():
            write_bytes(profile.settings, others)
        else:
            profile.settings.unlink()
            with contextlib.suppress(OSError):
                profile.settings.parent.rmdir()
        changed.append(profile.settings)
    return changed
