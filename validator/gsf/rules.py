"""The rules of GSF. Clauses are those of the specification of 5 June 2008."""

from .ping_rules import RULES  # which adds its rules to those of `record_rules`

__all__ = ["RULES"]
