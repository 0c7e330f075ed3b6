"""The bases of the typed models, from which decoded JSON and its schema are derived.

A model holds values. How the file spelled them (spacing, padding, line ends, byte order) goes
in an optional member named `spelling`, which comparisons of meaning leave out.
"""

from typing import Annotated

import msgspec

Hex = Annotated[str, msgspec.Meta(pattern="^[0-9a-fA-F]*$", description="Bytes in hexadecimal.")]


def described(description: str) -> msgspec.Meta:
    """A field's meaning and unit, for the schema: `Annotated[float, described("Metres.")]`."""
    return msgspec.Meta(description=description)


class Model(msgspec.Struct, kw_only=True, forbid_unknown_fields=True):
    """Every member is written to JSON. One with a default may be left out of input."""


class Sparse(Model, kw_only=True, omit_defaults=True):
    """Members that hold their default are not written: for spelling, and for rare parts."""
