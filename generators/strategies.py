"""Hypothesis strategies for other projects' tests. Only the names in `__all__` are public."""

from typing import Any

from hypothesis import strategies as st

from leadline.validator.errors import LeadlineError
from leadline.validator.formats import format_named
from leadline.validator.rules import Severity

from . import registry
from .cases import Case

__all__ = ["malformed_files", "valid_files", "valid_models"]


def valid_models(format: str) -> st.SearchStrategy[Any]:  # noqa: A002
    """Typed models whose files have no error in either profile."""
    return registry.models(format_named(format))


def valid_files(format: str) -> st.SearchStrategy[Case]:  # noqa: A002
    """Files with no error in either profile, each with its model."""
    entry = format_named(format)
    return registry.models(entry).map(
        lambda model: registry.valid_case(entry, model, "A generated valid file.")
    )


def malformed_files(
    format: str,  # noqa: A002
    rule: str | None = None,
    *,
    severity: str | None = None,
) -> st.SearchStrategy[Case]:
    """Files with one planted fault and their expected findings.

    `rule` is an id or a prefix. `severity` keeps the rules that have it in the default
    profile. With neither, faults break error and warning rules.
    """
    faults = registry.faults(format_named(format), rule)
    if severity is not None:
        faults = [fault for fault in faults if fault.rule.severity() == severity]
        if not faults:
            raise LeadlineError(f"no such {format} rule has the severity `{severity}`")
    elif rule is None:
        faults = [fault for fault in faults if fault.rule.severity() != Severity.NOTE]
    return st.one_of([fault.cases for fault in faults])
