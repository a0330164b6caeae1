"""The Office and Defender settings that stop the add-in."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

from ..findings import Finding

# From a key under Software and a value's name to the values that the registry has for it.
RegistryReader: TypeAlias = Callable[[str, str], list[object]]

WAY_AROUND = "Ask your administrator, or use portable-functions.xlsx, which needs no add-in."
# A cloud policy beats a group policy, which beats the user's own setting.
_OFFICE_KEYS = (
    r"Policies\Microsoft\Cloud\Office",
    r"Policies\Microsoft\Office",
    r"Microsoft\Office",
)
_DEFENDER_KEY = r"Microsoft\Windows Defender"
_RULES_KEY = r"Windows Defender Exploit Guard\ASR\Rules"
_BLOCKING_MODES = ("1", "6")  # block, and warn
# Defender's rules for attack surface reduction: what the add-in needs to do, and what is blocked.
_DEFENDER_RULES = {
    "d4f940ab-401b-4efc-aadc-ad5f3c50688a": ("start Python", "Office's child processes"),
    "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b": ("call its DLL", "Win32 calls from macros"),
}


class _OfficeSetting(NamedTuple):
    """A value under Office's version. `subject` is what holds unless it has the blocking value."""

    key: str
    name: str
    blocking_value: int
    subject: str
    fault: str


_OFFICE_SETTINGS = [
    _OfficeSetting(
        key="Common",
        name="VBAOff",
        blocking_value=1,
        subject="Office runs VBA",
        fault="VBA is switched off",
    ),
    _OfficeSetting(
        key=r"Excel\Security\Trusted Locations",
        name="AllLocationsDisabled",
        blocking_value=1,
        subject="Excel trusts its start-up folder",
        fault="Trusted locations are switched off",
    ),
    _OfficeSetting(
        key=r"Common\Security\Trusted Locations",
        name="Allow User Locations",
        blocking_value=0,
        subject="Excel trusts the user's locations",
        fault="Only locations set by policy are trusted",
    ),
    _OfficeSetting(
        key=r"Excel\Security",
        name="RequireAddinSig",
        blocking_value=1,
        subject="Excel takes unsigned add-ins",
        fault="Signed add-ins are required",
    ),
    _OfficeSetting(
        key=r"Excel\Security",
        name="DisableAllAddins",
        blocking_value=1,
        subject="Excel takes add-ins",
        fault="All add-ins are disabled",
    ),
]


def _office_value(registry: RegistryReader, key: str, name: str) -> object:
    """The value of a setting that Office obeys, or None if it is set nowhere."""
    for root in _OFFICE_KEYS:
        if values := registry(rf"{root}\16.0\{key}", name):
            return values[0]
    return None


def _is_blocked(registry: RegistryReader, rule: str) -> bool:
    # Group policy and Defender itself keep a value for each rule.
    modes = [
        str(mode)
        for root in (rf"Policies\{_DEFENDER_KEY}", _DEFENDER_KEY)
        for mode in registry(rf"{root}\{_RULES_KEY}", rule)
    ]
    # Intune lists them all in one value, as rule=mode|rule=mode.
    for listed in registry(rf"Policies\{_DEFENDER_KEY}\Policy Manager", "ASRRules"):
        pairs = (each.partition("=") for each in str(listed).lower().split("|"))
        modes += [mode for name, _, mode in pairs if name.strip("{} ") == rule]
    return any(mode.strip() in _BLOCKING_MODES for mode in modes)


def policy_findings(registry: RegistryReader) -> Iterator[Finding]:
    for setting in _OFFICE_SETTINGS:
        is_allowed = _office_value(registry, setting.key, setting.name) != setting.blocking_value
        yield Finding(is_allowed, setting.subject, f"{setting.fault}. {WAY_AROUND}")
    for rule, (action, blocked) in _DEFENDER_RULES.items():
        yield Finding(
            not _is_blocked(registry, rule),
            f"Defender lets the add-in {action}",
            f"The rule {rule} blocks {blocked}. {WAY_AROUND}",
        )
    is_trusted = _office_value(registry, r"Excel\Security", "AccessVBOM") == 1
    yield Finding(
        True if is_trusted else None,  # a note, and never a failure
        '"Trust access to the VBA project object model"',
        "It is off. Only xlwings's Import Functions needs it; our add-in does not.",
    )
