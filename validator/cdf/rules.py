"""The rules of CDF. Clauses are those of the final report, revision 3 (1994)."""

from .file_rules import RULES  # which adds its rules to those of `media_rules`

__all__ = ["RULES"]
