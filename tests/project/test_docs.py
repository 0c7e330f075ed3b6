"""The docs against the product."""

import doctest
import re
from importlib import import_module

import pytest

from leadline.validator.formats import FORMATS
from tests.support import ROOT, leadline

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
PUBLIC_MODULES = ("leadline.validator", "leadline.generators", "leadline.generators.strategies")


def text_of(path):
    return (ROOT / path).read_text(encoding="utf-8")


@pytest.mark.parametrize("name", FORMATS)
def test_the_rule_reference_is_fresh(name):
    command = ("rules", "--format", name, "--report", "markdown")
    page = f"docs/rules/{name}.md"
    assert text_of(page) == leadline(*command).stdout, (
        f"run `leadline {' '.join(command)} > {page}`"
    )


def test_every_link_leads_to_a_file():
    broken = [
        (page.name, target)
        for page in PAGES
        for target in re.findall(r"\]\(([^)#:]+)[)#]", text_of(page))
        if not (page.parent / target).exists()
    ]
    assert broken == []


@pytest.mark.parametrize("module", PUBLIC_MODULES)
def test_every_public_name_is_documented(module):
    page = text_of("docs/library.md")
    assert [name for name in import_module(module).__all__ if f"`{name}" not in page] == []


@pytest.mark.parametrize(
    ("page", "example"),
    [
        ("docs/corpus.md", "examples/test_vendor_reader.py"),
        ("docs/ci.md", "examples/ci/github-actions.yml"),
        ("docs/ci.md", "examples/ci/gitlab-ci.yml"),
        ("docs/ci.md", "examples/ci/pre-commit-config.yaml"),
    ],
)
def test_an_example_in_the_docs_is_the_one_that_is_tested(page, example):
    assert text_of(example) in text_of(page)


def test_the_finding_in_the_readme_is_real(monkeypatch):
    monkeypatch.chdir(ROOT)
    command, shown = re.search(
        r"\$ leadline (.*?)\n(.*?)```", text_of("README.md"), re.DOTALL
    ).groups()
    assert leadline(*command.split()).stdout.startswith(shown)


def test_the_library_examples_run(monkeypatch):
    monkeypatch.chdir(ROOT)
    page = str(ROOT / "docs/library.md")
    failed, attempted = doctest.testfile(page, module_relative=False, encoding="utf-8")
    assert (failed, attempted > 0) == (0, True)
