"""Check files against their specifications. Only the names in `__all__` are public."""

from .engine import check
from .errors import LeadlineError
from .findings import Finding
from .formats import all_rules
from .policy import Policy, Waiver
from .results import Result, Verdict
from .rules import Profile, Rule, Severity
from .version import VERSION as __version__  # noqa: N811

__all__ = [
    "Finding",
    "LeadlineError",
    "Policy",
    "Profile",
    "Result",
    "Rule",
    "Severity",
    "Verdict",
    "Waiver",
    "__version__",
    "all_rules",
    "check",
]
