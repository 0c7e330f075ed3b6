"""Whatever a command does, its run ends and nothing of it stays."""

import os
import signal
import subprocess
import sys

import pytest

from leadline.generators.harness import process
from leadline.generators.harness.process import Command

from .support import CRASH, HANG, eventually, is_gone, python

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

# Starts a sleeper that inherits both pipes, and leaves both process ids in a new file.
FAMILY = """
import os, subprocess
child = subprocess.Popen([sys.executable, "-S", "-E", "-c", "{sleep}"], {options})
with open(os.path.join(sys.argv[1], str(os.getpid())), "w") as file:
    file.write(f"{{os.getpid()}} {{child.pid}}\\n")
"""


def family(options=""):
    return FAMILY.format(sleep=HANG, options=options)


def members(folder):
    return [int(pid) for path in folder.iterdir() for pid in path.read_text("ascii").split()]


def run(words, content=b"abc", limit=60):
    return Command(words).run(content, "line 7.gsf", "out.json", limit, keep_output=True)


def test_a_placeholder_may_be_part_of_an_argument_and_no_shell_reads_it():
    code = "import os; path = sys.argv[1][5:]; print(os.path.basename(path), open(path).read(), "
    code += "repr(sys.stdin.read()), *sys.argv[2:], end='')"
    ending = run(python(code, "--in={}", "$HOME;*", "{x}"))
    assert ending.output == b"line 7.gsf abc '' $HOME;* {x}"


def test_without_a_placeholder_the_case_is_standard_input():
    content = bytes(range(256)) * 4096
    assert (
        run(python("sys.stdout.buffer.write(sys.stdin.buffer.read())"), content).output == content
    )


def test_a_command_need_not_read_its_standard_input():
    assert run(python("pass"), bytes(1 << 20)).outcome == "accept"


def test_output_comes_from_its_placeholder_where_there_is_one():
    assert (
        run(python("print('noise'); open(sys.argv[1], 'w').write('x')", "{output}")).output == b"x"
    )
    assert run(python("print('noise')", "{output}")).output is None


@posix_only
def test_a_named_pipe_as_output_does_not_block():
    assert run(python("import os; os.mkfifo(sys.argv[1])", "{output}")).output is None


@pytest.mark.parametrize("target", [[], ["{output}"]])
def test_output_is_bounded(monkeypatch, target):
    monkeypatch.setattr(process, "OUTPUT_LIMIT", 100_000)
    code = "open(sys.argv[2] if sys.argv[2:] else 1, 'wb').write(bytes(int(sys.argv[1])))"
    assert run(python(code, 100_000, *target)).output == bytes(100_000)
    assert run(python(code, 100_001, *target)).output is None


def test_an_endless_flood_ends_at_the_time_limit():
    ending = run(
        python("import os\nwhile True: os.write(1, bytes(9999)); os.write(2, b'x' * 9999)"),
        limit=0.3,
    )
    assert (ending.outcome, ending.status) == ("timeout", "still running after 0.3 s")


def test_last_words_are_the_last_lines_without_the_private_folder():
    code = "sys.stderr.write('x' * 10**6 + '\\n1\\n\\n2\\n3\\n'); sys.exit('bad ' + sys.argv[1])"
    assert run(python(code, "{}")).complaints == (
        "x" * 200 + "...",
        "1",
        "2",
        "3",
        "bad line 7.gsf",
    )


def test_the_private_folder_is_removed():
    path = run(python("print(sys.argv[1], end='')", "{}")).output
    assert path.endswith(b"line 7.gsf")
    assert not os.access(path, os.F_OK)


@pytest.mark.parametrize("options", ["", "start_new_session=True", "env=dict()"])
@pytest.mark.parametrize(("end", "outcome"), [("", "accept"), (CRASH, "crash")])
def test_no_descendant_survives_a_case(tmp_path, options, end, outcome):
    assert run(python(family(options) + end, tmp_path)).outcome == outcome
    assert len(members(tmp_path)) == 2
    assert eventually(lambda: all(map(is_gone, members(tmp_path))))


@posix_only
def test_no_descendant_survives_a_time_out(tmp_path):
    deaf = "import signal; signal.signal(signal.SIGTERM, signal.SIG_IGN)"
    words = python(deaf + family("start_new_session=True, env=dict()") + HANG, tmp_path)
    assert eventually(lambda: run(words, limit=0.3).outcome == "timeout" and members(tmp_path))
    assert eventually(lambda: all(map(is_gone, members(tmp_path))))


@posix_only
@pytest.mark.parametrize(
    ("name", "number", "running"),
    [("conform", signal.SIGINT, 4), ("conform", signal.SIGTERM, 4), ("hunt", signal.SIGINT, 2)],
)
def test_an_interrupt_leaves_nothing(corpus, tmp_path, name, number, running):
    pids, work = tmp_path / "pids", tmp_path / "work"
    pids.mkdir()
    work.mkdir()
    # A shell ignores SIGINT for the jobs that it starts in the background.
    start = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
    start += "from leadline.cli.main import run; run()"
    line = [sys.executable, "-c", start, name, "--format=df047", "--jobs=2", "--timeout=600"]
    line += ["--output=out", *([f"--corpus={corpus}"] if name == "conform" else [])]
    line += ["--", *python(family("start_new_session=True") + HANG, pids)]
    environment = {**os.environ, "TMPDIR": str(work)}
    with subprocess.Popen(line, cwd=work, env=environment, stderr=subprocess.PIPE) as runner:
        has_started = eventually(lambda: len(members(pids)) == running)
        runner.send_signal(number)
        _, message = runner.communicate()
    assert has_started
    assert (runner.returncode, message) == (130, b"leadline: interrupted\n")
    assert eventually(lambda: all(map(is_gone, members(pids))))
    assert list(work.iterdir()) == []
