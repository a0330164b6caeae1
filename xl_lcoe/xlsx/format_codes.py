"""The code of a number format, such as `0.0%` or `"Year "yyyy`."""

import re

# What a format shows as it stands: quoted text, an escaped character, or a [colour] or [locale].
_FIXED_TEXT = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*\]')


def without_fixed_text(code: str) -> str:
    """The part of a format that says how the number itself is shown."""
    return _FIXED_TEXT.sub("", code)


def shows_percent(code: str) -> bool:
    """Whether a number format multiplies by 100."""
    return "%" in without_fixed_text(code)
