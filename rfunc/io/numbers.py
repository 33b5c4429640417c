"""Real and complex numbers as people type them."""

import cmath
import math
import re

from .text import plain

LONGEST = 200  # characters
_UNSIGNED = r"(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?"
_SIGNED = rf"[+-]?{_UNSIGNED}"
_IMAGINARY = rf"(?:(?P<before>{_UNSIGNED})\*?[ij]|[ij](?:\*?(?P<after>{_UNSIGNED}))?)"
_REAL = re.compile(_SIGNED, re.ASCII)
_CARTESIAN = (
    re.compile(rf"(?:(?P<real>{_SIGNED})(?=[+-]))?(?P<sign>[+-]{{0,2}}){_IMAGINARY}", re.ASCII),
    re.compile(rf"(?P<sign>[+-]?){_IMAGINARY}(?P<real>[+-]{_UNSIGNED})", re.ASCII),
)
_POLAR = re.compile(
    rf"(?:(?P<size>\+?{_UNSIGNED})|(?P<db>{_SIGNED}|-inf)db)(?:∠|∡|<|@|/_)(?P<angle>{_SIGNED})"
    r"(?P<unit>°|º|deg(?:rees?)?|rad(?:ians?)?)?",
    re.ASCII,
)
_SPLIT_NUMBER = re.compile(r"[\d.]\s+[\d.]")


def parse_number(text: str) -> float | complex | None:
    """The finite number that ``text`` spells, or None. It is a float unless it is written as complex.

    >>> parse_number("0.1 - j0.2"), parse_number("(2+3i)"), parse_number("2∠90°"), parse_number("1 2")
    ((0.1-0.2j), (2+3j), 2j, None)
    """
    if len(text) > LONGEST or _SPLIT_NUMBER.search(text := plain(text)):
        return None
    text = "".join(text.lower().split())
    if text.startswith("(") and text.endswith(")") and not _REAL.fullmatch(text[1:-1]):
        text = text[1:-1]  # but (0.5) may be an accountant's minus
    try:
        number = _spelled(text)
    except (OverflowError, ValueError):
        return None
    return number if number is not None and cmath.isfinite(number) else None


def parse_typed(text: str) -> float | complex | None:
    """As `parse_number`, but a decimal comma will do as well."""
    if "." not in text and not re.search(r"(?<!\d),|,(?!\d)", text):
        text = text.replace(",", ".")
    return parse_number(text)


def polar(size: float, degrees: float) -> complex:
    """``size∠degrees``, exact on the axes."""
    quarters, rest = divmod(degrees, 90)
    return size * (1, 1j, -1, -1j)[int(quarters) % 4] * cmath.rect(1, math.radians(rest)) + 0.0


def _spelled(text: str) -> float | complex | None:
    if _REAL.fullmatch(text):
        return float(text)
    for pattern in _CARTESIAN:
        if match := pattern.fullmatch(text):
            size = float(match["before"] or match["after"] or 1)
            return complex(float(match["real"] or 0), -size if match["sign"].count("-") == 1 else size)
    if match := _POLAR.fullmatch(text):
        size = float(match["size"]) if match["size"] else 10 ** (float(match["db"]) / 20)
        angle = float(match["angle"])
        return cmath.rect(size, angle) if (match["unit"] or "").startswith("rad") else polar(size, angle)
    return None
