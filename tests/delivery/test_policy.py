import json
import os
import tomllib
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

from tests.support import leadline

from .media import (
    BAD,
    BAD_RULE,
    GOOD,
    NAME,
    WARNED,
    WARNED_RULE,
    Checked,
    linux_only,
    posix_only,
    refusal,
    tarred,
    write,
)

IGNORING = f'ignore = ["{BAD_RULE}"]\n'


def waiver(path="*", rule=BAD_RULE, reason="agreed"):
    return (
        f'schema_version = 1\n[[waivers]]\nrule = "{rule}"\npath = "{path}"\nreason = "{reason}"\n'
    )


@pytest.fixture(autouse=True)
def _media(_in_an_empty_folder):
    write({f"bad/{NAME}": BAD, f"warned/{NAME}": WARNED})


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ("warned", 0),
        ("warned --profile strict", 1),
        ("warned --fail-on warning", 1),
        (f"warned --severity {WARNED_RULE}=error", 1),
        ("bad", 1),
        ("bad --severity df047.image=note", 0),
        ("bad --ignore df047.system,df047.image", 0),
        ("bad --select df047.system", 0),
        ("bad --select df047.ima*", 1),
        (f"bad --ignore df047 --select {BAD_RULE}", 1),
    ],
)
def test_flags(arguments, status):
    assert Checked(*arguments.split()).status == status


def test_every_key_reaches_the_report_and_flags_override_it():
    text = f"""
        profile = "strict"
        fail_on = "warning"
        max_findings = 5
        select = ["df047"]
        ignore = ["df047.file", "df047.image"]
        waivers = "w.toml"
        [severity]
        {BAD_RULE} = "note"
        "df047.system" = "warning"
    """
    write({"policy/any.toml": text, "policy/w.toml": waiver(), "other.toml": waiver("x")})
    assert Checked("bad", "--config", "policy/any.toml").report["policy"] == {
        "profile": "strict",
        "fail_on": "warning",
        "max_findings": 5,
        "select": ["df047"],
        "ignore": ["df047.file", "df047.image"],
        "severity": {BAD_RULE: "note", "df047.system": "warning"},
        "waivers": [{"rule": BAD_RULE, "path": "*", "reason": "agreed"}],
    }
    flags = "--profile default --fail-on error --max-findings 0 --select df047.image"
    flags += " --severity df047.image=error --waivers other.toml --config policy/any.toml"
    assert Checked("bad", *flags.split()).report["policy"] == {
        "profile": "default",
        "fail_on": "error",
        "max_findings": 0,
        "select": ["df047.image"],
        "ignore": ["df047.file"],
        "severity": {"df047.system": "warning", "df047.image": "error"},
        "waivers": [{"rule": BAD_RULE, "path": "x", "reason": "agreed"}],
    }


def test_discovery():
    write({"pyproject.toml": '[project]\ndependencies = ["leadline"]\n'})
    assert Checked("bad").status == 1
    assert "no [tool.leadline]" in refusal("check", "bad", "--config", "pyproject.toml")
    write({"pyproject.toml": "[tool.leadline]\n" + IGNORING})
    assert (Checked("bad").status, Checked("bad", "--no-config").status) == (0, 1)
    write({"leadline.toml": ""})
    assert Checked("bad").status == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_files_open_as_windows_saves_them(encoding):
    config = '[tool.leadline]\r\nwaivers = "w.toml"\r\n'
    write(
        {"pyproject.toml": config.encode(encoding), "w.toml": waiver(reason="på").encode(encoding)}
    )
    assert Checked("bad").files[f"bad/{NAME}"]["waived"][0]["reason"] == "på"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('fail-on = "error"', "unknown key `fail-on`; did you mean `fail_on`?"),
        ('profile = "strikt"', "did you mean `strict`?"),
        ('ignore = ["df047.imag"]', "did you mean `df047.image`?"),
        ('select = ["df047.image.orientaton"]', f"did you mean `{BAD_RULE}`?"),
        ('severity = {df047 = "warn"}', "did you mean `warning`?"),
        ('ignore = "df047"', "$.ignore"),
        ("max_findings = -1", "$.max_findings"),
        ("profile = 2024-01-01", "$.profile"),
        ("schema_version = 2", "upgrade Leadline"),
        ("profile = strict", "not valid TOML"),
        (b"\n# p\xe5", "line 2 is neither UTF-8 nor UTF-16"),
        ("tool.leadline = 1", "must be a table"),
    ],
)
def test_a_faulty_configuration_is_refused(text, message):
    write({"leadline.toml": text})
    refused = refusal("check", "bad")
    assert message in refused
    assert "leadline.toml" in refused


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--ignore", "df047.imag"], "did you mean `df047.image`?"),
        (["--select", ""], "expected a rule id"),
        (["--severity", "df047"], "expected RULE=error"),
        (["--config", "absent.toml"], "cannot read absent.toml"),
        (["--waivers", "absent.toml"], "cannot read absent.toml"),
        (["--config", "x", "--no-config"], "contradict"),
    ],
)
def test_faulty_flags_are_refused(flags, message):
    assert message in refusal("check", "bad", *flags)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (waiver(rule="df047.image.orientaton"), f"did you mean `{BAD_RULE}`?"),
        (waiver(reason=" "), "$.waivers[0].reason"),
        (waiver().replace("path", "paths"), "did you mean `path`?"),
        (waiver().replace("schema_version = 1", ""), "needs a `schema_version`"),
    ],
)
def test_a_faulty_waiver_file_is_refused(text, message):
    write({"w.toml": text})
    assert message in refusal("check", "bad", "--waivers", "w.toml")


@pytest.mark.parametrize("name", ["leadline.toml", "pyproject.toml"])
@pytest.mark.parametrize("paths", [["."], [".."], ["*"]])
def test_policy_never_comes_from_the_media(monkeypatch, name, paths):
    write({f"bad/{name}": "[tool.leadline]\n" + IGNORING})
    monkeypatch.chdir("bad")
    checked = Checked(*paths)
    assert checked.status == 1
    assert f"`--config {name}` uses it" in checked.stderr
    assert Checked(".", "--config", name).status == 0


def test_a_broken_configuration_in_the_media_does_not_stop_the_check():
    write({"leadline.toml": b"\xff["})
    assert Checked(".").status == 1


def test_waivers_never_come_from_the_media():
    write({"leadline.toml": 'waivers = "bad/w.toml"', "bad/w.toml": waiver()})
    checked = Checked("bad")
    assert checked.status == 1
    assert f"`--waivers {Path('bad/w.toml')}` uses it" in checked.stderr
    explicit = Checked("bad", "--waivers", "bad/w.toml")
    assert (explicit.status, explicit.stderr) == (0, "")


@posix_only
def test_a_link_does_not_bring_policy_out_of_the_media():
    write({"bad/policy.toml": IGNORING})
    Path("leadline.toml").symlink_to("bad/policy.toml")
    Path("alias").symlink_to("bad")
    assert Checked("alias").status == 1


def test_written_waivers_match_their_own_paths_only():
    names = ["a[1]", "a*", "a?", 'q"\n\t\x7f', "blå😀", "b\udce5", "[!a]"]
    write({"d.tar": tarred(dict.fromkeys(names, BAD))})
    assert Checked("d.tar", "--write-waivers", "w.toml").status == 1
    waived = Checked("d.tar", "--waivers", "w.toml")
    assert (waived.status, waived.report["unused_waivers"]) == (0, [])
    write({"d.tar": tarred(dict.fromkeys(["a1", "ab", "b"], BAD))})
    assert set(Checked("d.tar", "--waivers", "w.toml").verdicts.values()) == {"fail"}


@linux_only
def test_an_undecodable_path_can_be_waived():
    write({os.fsdecode(b"bad/\xff"): BAD})
    Checked("bad", "--write-waivers", "w.toml")
    assert Checked("bad", "--waivers", "w.toml").status == 0


@pytest.mark.parametrize(
    "text",
    [
        "# A remark\n" + waiver("bad/*"),
        f'schema_version=1\nwaivers=[{{rule="{BAD_RULE}", path="bad/*", reason="agreed"}}]',
    ],
)
def test_writing_keeps_what_the_file_had(text):
    write({"w.toml": text})
    for added in ("1 waiver", "0 waivers"):
        assert f"added {added} to" in Checked(".", "--write-waivers", "w.toml").stderr
    written = Path("w.toml").read_text("utf-8")
    assert written.startswith("# A remark") == text.startswith("# A remark")
    values = tomllib.loads(written)
    Draft202012Validator(json.loads(leadline("schema", "waivers").stdout)).validate(values)
    kept, new = values["waivers"]
    assert kept == {"rule": BAD_RULE, "path": "bad/*", "reason": "agreed"}
    assert (new["rule"], new["path"]) == (WARNED_RULE, f"warned/{NAME}")


def test_a_new_waiver_file_takes_over_the_waivers_in_use():
    write({"old.toml": waiver()})
    Checked("bad", "--waivers", "old.toml", "--write-waivers", "new.toml")
    assert Checked("bad", "--waivers", "new.toml").report["policy"]["waivers"] == [
        {"rule": BAD_RULE, "path": "*", "reason": "agreed"}
    ]


def test_the_configured_waiver_file_can_be_started():
    write({"leadline.toml": 'waivers = "w.toml"'})
    assert (Checked("bad", "--write-waivers", "w.toml").status, Checked("bad").status) == (1, 0)


@pytest.mark.parametrize("content", [GOOD, 'profile = "strict"', "schema_version = 1\nselect = []"])
def test_waivers_are_not_written_over_another_file(content):
    write({"other": content})
    before = Path("other").read_bytes()
    assert "other" in refusal("check", "bad", "--write-waivers", "other")
    assert Path("other").read_bytes() == before
