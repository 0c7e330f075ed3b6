"""What a rule is. Each format declares its rules once, in a `RuleBook`."""

from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    NOTE = "note"


class Profile(StrEnum):
    """`default` asks "will this be read as meant?"; `strict` holds a file to the letter."""

    DEFAULT = "default"
    STRICT = "strict"


class Kind(StrEnum):
    STRUCTURE = "structure"  # a reader that checks no values still has to notice
    VALUE = "value"
    CONVENTION = "convention"


class Grade(NamedTuple):
    """A rule's severity under each profile."""

    default: Severity
    strict: Severity


ERROR = Grade(Severity.ERROR, Severity.ERROR)
DEPARTURE = Grade(Severity.WARNING, Severity.ERROR)  # off the letter, but read as meant
WARNING = Grade(Severity.WARNING, Severity.WARNING)  # legal, but suspect or hard on readers
DISCOURAGED = Grade(Severity.NOTE, Severity.WARNING)
NOTE = Grade(Severity.NOTE, Severity.NOTE)


class Rule(NamedTuple):
    id: str
    format: str
    grade: Grade
    kind: Kind
    clause: str
    summary: str  # the requirement, in one sentence
    explanation: str  # why it matters, then the repair

    def severity(self, profile: Profile = Profile.DEFAULT) -> Severity:
        return self.grade.strict if profile == Profile.STRICT else self.grade.default


class RuleBook:
    """The rules of one format, in the order of their declaration."""

    def __init__(self, format_name: str, document: str) -> None:
        self._format_name = format_name
        self._document = document
        self._rules: dict[str, Rule] = {}

    def add(
        self, name: str, grade: Grade, kind: Kind, clause: str, summary: str, explanation: str
    ) -> Rule:
        rule_id = f"{self._format_name}.{name}"
        if rule_id in self._rules:
            raise ValueError(f"rule {rule_id} is declared twice")
        clause = f"{self._document} {clause}"
        rule = Rule(rule_id, self._format_name, grade, kind, clause, summary, explanation)
        self._rules[rule_id] = rule
        return rule

    def __iter__(self) -> Iterator[Rule]:
        return iter(self._rules.values())
