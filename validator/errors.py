"""The failures that Leadline explains to its user instead of showing a traceback."""

from collections.abc import Iterable


class LeadlineError(Exception):
    """Bad input or bad usage. The message names the cause."""


class ReadError(LeadlineError):
    """The bytes could not be read, so nothing found in them can be trusted."""


class CannotCheckError(LeadlineError):
    """A checker met something it cannot judge: an undocumented version, or a limit."""


class DecodeError(LeadlineError):
    """The bytes at `offset` cannot be turned into values."""

    def __init__(self, offset: int, reason: str) -> None:
        super().__init__(offset, reason)
        self.offset = offset
        self.reason = reason

    def __str__(self) -> str:
        return f"byte {self.offset}: {self.reason}"


class EncodeError(LeadlineError):
    """The value at `path`, a JSON path without its leading `$.`, cannot be written."""

    def __init__(self, path: str, reason: str) -> None:
        super().__init__(path, reason)
        self.path = path
        self.reason = reason

    def __str__(self) -> str:
        return f"$.{self.path}: {self.reason}" if self.path else f"$: {self.reason}"


def cause_of(error: Exception) -> str:
    """The system's words for a failure, without the path that the caller names already."""
    return str(getattr(error, "strerror", None) or error)


def closest(word: str, known: Iterable[str]) -> str | None:
    """The known word that `word` is most likely a slip for."""
    from difflib import get_close_matches

    # Matching is quadratic in the word's length, and the word comes from the input.
    matches = get_close_matches(word[:100], list(known), n=1)
    return matches[0] if matches else None


def unknown(what: str, word: str, known: Iterable[str]) -> LeadlineError:
    """The error for a name that is not in `known`, with a suggestion where there is one."""
    match = closest(word, known)
    return LeadlineError(
        f"unknown {what} `{word}`" + (f"; did you mean `{match}`?" if match else "")
    )
