"""The Windows registry: the settings that `doctor` reads, and the user's PATH."""

import ctypes
import sys

_HWND_BROADCAST = 0xFFFF
_WM_SETTINGCHANGE = 0x1A
_SMTO_ABORTIFHUNG = 2
_WAIT_MS = 1000


def read_registry(key: str, name: str) -> list[object]:
    """A value under Software, for the user and then for the machine, where they have it."""
    found: list[object] = []
    if sys.platform == "win32":
        import winreg

        for hive in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
            try:
                with winreg.OpenKey(hive, rf"Software\{key}") as opened:
                    found.append(winreg.QueryValueEx(opened, name)[0])
            except OSError:
                continue
    return found


class UserPath:
    """The user's own part of the PATH, with its %variables% unexpanded."""

    def read(self) -> str:
        if sys.platform == "win32":
            import winreg

            try:
                with winreg.OpenKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
                    return str(winreg.QueryValueEx(key, "Path")[0])
            except FileNotFoundError:
                pass
        return ""

    def write(self, text: str) -> None:
        if sys.platform == "win32":
            import winreg

            with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
                if text:
                    winreg.SetValueEx(key, "Path", 0, winreg.REG_EXPAND_SZ, text)
                else:
                    winreg.DeleteValue(key, "Path")
            # Explorer then gives the new PATH to the next terminal that is opened.
            ctypes.windll.user32.SendMessageTimeoutW(
                _HWND_BROADCAST,
                _WM_SETTINGCHANGE,
                0,
                "Environment",
                _SMTO_ABORTIFHUNG,
                _WAIT_MS,
                None,
            )
