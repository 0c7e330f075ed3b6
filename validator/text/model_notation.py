"""Between a value and its words. A picture says how the words differ from the plain ones.

The picture of a number has a 0 for each digit, as in `000.00`, `+0.` or `0.0E-3`. Where the
digits say more than the value holds, the difference in the last place follows: `0.00(+2)`.
"""

import decimal
import math
import re
from abc import ABC, abstractmethod
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache
from typing import Any, Generic, TypeVar

Words = tuple[str, ...]
EXACT = decimal.Context(decimal.MAX_PREC, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)

_Value = TypeVar("_Value")
_NUMERAL = re.compile(
    r"(?P<sign>[-+]?)(?P<whole>\d*+)(?P<point>\.?)(?P<fraction>\d*+)(?P<exponent>[eE][-+]?\d++)?"
    r"(?:\((?P<difference>[-+]\d++)\))?",
    re.ASCII,
)
_WIDEST_EXPONENT = 400  # beyond those of double precision


class Notation(ABC, Generic[_Value]):
    """Each method raises `ValueError` for what it cannot read or write."""

    width = 1  # in words

    @abstractmethod
    def read(self, words: Words) -> _Value: ...

    @abstractmethod
    def plain(self, value: _Value) -> Words: ...

    def picture(self, words: Words, value: _Value) -> str | None:
        return None

    def pictured(self, value: _Value, picture: str) -> Words:
        return self.plain(value)


@lru_cache(maxsize=4096)
def read_words(notation: Notation[Any], words: Words) -> tuple[Any, str | None]:
    """The value, and a picture unless the words are the plain ones."""
    value = notation.read(words)
    return value, None if notation.plain(value) == words else notation.picture(words, value)


@lru_cache(maxsize=4096)
def write_words(notation: Notation[Any], value: Any, picture: str | None) -> Words:
    """The value wins over a picture that cannot show it."""
    if picture is not None:
        with suppress(ValueError):
            words = notation.pictured(value, picture)
            if notation.read(words) == value:
                return words
    return notation.plain(value)


class Verbatim(Notation[str]):
    def read(self, words: Words) -> str:
        return words[0]

    def plain(self, value: str) -> Words:
        return (value,)


class Numeral(Notation[_Value]):
    """A value that is written as one number, with at least `places` decimals."""

    def __init__(self, places: int = 0) -> None:
        self._places = places

    @abstractmethod
    def exact(self, value: _Value) -> Decimal: ...

    def plain(self, value: _Value) -> Words:
        whole, _, fraction = f"{self.exact(value) or Decimal():f}".partition(".")
        fraction = fraction.rstrip("0").ljust(self._places, "0")
        return (f"{whole}.{fraction}" if fraction else whole,)

    def picture(self, words: Words, value: _Value) -> str:
        return picture_of(words[0], self.exact(value))

    def pictured(self, value: _Value, picture: str) -> Words:
        return (numeral_of(self.exact(value), picture),)


class Real(Numeral[float]):
    def read(self, words: Words) -> float:
        return finite(words[0]) + 0.0  # the sign of a zero is spelling

    def exact(self, value: float) -> Decimal:
        return exact(value)


class Integer(Numeral[int]):
    def read(self, words: Words) -> int:
        finite(words[0])
        if not words[0].lstrip("+-").isdigit():
            raise ValueError("expected a whole number")
        return int(Decimal(words[0]))

    def exact(self, value: int) -> Decimal:
        return Decimal(value)


def finite(numeral: str) -> float:
    if "," not in numeral and math.isfinite(value := float(numeral)):
        return value
    raise ValueError("expected a finite number")


def exact(value: float) -> Decimal:
    """The shortest decimal that is read as this value."""
    if not (number := Decimal(str(value))).is_finite():
        raise ValueError("expected a finite number")
    return number


def places_of(picture: str) -> int:
    """The power of ten that turns a value into the digits of this picture."""
    return _places(_parts(picture))


def picture_of(numeral: str, value: Decimal) -> str:
    parts = _parts(numeral)
    sign, whole, point, fraction, exponent, _ = parts.groups("")
    if sign == "-" and float(numeral):
        sign = ""
    width = len(whole) if exponent or whole.startswith("0") else min(1, len(whole))
    picture = f"{sign}{'0' * width}{point}{'0' * len(fraction)}{exponent}"
    difference = EXACT.subtract(Decimal(whole + fraction), _digits(value, _parts(picture)))
    return f"{picture}({difference:+f})" if difference else picture


def numeral_of(value: Decimal, picture: str) -> str:
    parts = _parts(picture)
    sign, whole, point, fraction, exponent, difference = parts.groups("")
    units = EXACT.add(_digits(value, parts), Decimal(difference or 0))
    if units < 0 or (whole + fraction).strip("0"):
        raise ValueError("not a picture of this number")
    digits = f"{units:f}".zfill(len(whole) + len(fraction))
    split = len(digits) - len(fraction)
    numeral = f"{digits[:split]}{point}{digits[split:]}{exponent}"
    if value < 0:
        return f"-{numeral}"
    return numeral if sign == "-" and float(numeral) else sign + numeral


@lru_cache(maxsize=256)
def _parts(numeral: str) -> re.Match[str]:
    if parts := _NUMERAL.fullmatch(numeral):
        return parts
    raise ValueError("expected a number")


def _places(parts: re.Match[str]) -> int:
    power = float((parts["exponent"] or "E0")[1:])
    reach = _WIDEST_EXPONENT + len(parts["whole"]) + len(parts["fraction"])
    # With an exponent out of reach, only a zero is finite, and any value is to have no digits.
    return len(parts["fraction"]) - int(power) if abs(power) <= reach else -reach


def _digits(value: Decimal, parts: re.Match[str]) -> Decimal:
    return EXACT.to_integral_value(EXACT.scaleb(value.copy_abs(), _places(parts)))
