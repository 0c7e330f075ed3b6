"""A transmittal header has one size, whatever size is asked for."""

from collections.abc import Iterator

from .encode import encode
from .examples import MINIMAL


def stream(size: int, seed: int) -> Iterator[bytes]:
    yield encode(MINIMAL).data
