"""The command line as a process of its own: its streams, signals and imports."""

import contextlib
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from headrace import Timeout
from headrace.cli.watch import watching

PIPES = Path(__file__).parents[2] / "examples" / "pipes.max"
COMMAND = [sys.executable, "-m", "headrace"]

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")


@contextlib.contextmanager
def started(*args, script=None, env=None, **streams):
    command = [sys.executable, "-c", script] if script else COMMAND
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE) | streams
    env = os.environ | {"HEADRACE_JIT": "auto"} | (env or {})
    with subprocess.Popen([*command, *map(str, args)], env=env, **streams) as process:
        try:
            yield process
        finally:
            process.kill()


def test_a_small_file_loads_no_heavy_library(tmp_path):
    script = (
        "import sys; from headrace.cli.process import run; status = run(sys.argv[1:]); "
        "print(status, {'numba', 'rich', 'pydantic'} & set(sys.modules))"
    )
    with started("solve", PIPES, script=script, env={"HEADRACE_CACHE_DIR": str(tmp_path)}) as child:
        assert child.communicate()[0].splitlines()[-1] == b"0 set()"


def test_output_survives_an_ascii_terminal():
    with started("algorithms", env={"PYTHONIOENCODING": "ascii"}) as child:
        assert b"dinic" in child.communicate()[0]
    assert child.returncode == 0


def test_redirected_output_keeps_every_alphabet():
    rows = "from,to,capacity\nŁódź,東京,3\n".encode()
    env = {"PYTHONIOENCODING": "", "LC_ALL": "C.UTF-8"}
    with started("solve", "-", "--source", "Łódź", "--sink", "東京", env=env) as child:
        assert "from node Łódź to node 東京: 3" in child.communicate(rows)[0].decode()
    with started("solve", "-", "--source", "Łódź", "--sink", "東", env=env) as child:
        assert "東" in child.communicate(rows)[1].decode()


@pytest.mark.skipif(os.name != "nt", reason="elsewhere the shell does this")
def test_compare_expands_a_pattern():
    with started("compare", PIPES.with_name("p*.max"), "--algorithm", "auto") as child:
        assert b"pipes.max" in child.communicate()[0]


@posix
@pytest.mark.parametrize("args", [("solve", PIPES), ("generate", "dense", 300), ("--help",)])
def test_a_broken_pipe_is_one_line(args):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as out, started(*args, stdout=out) as child:
        err = child.communicate()[1]
    assert (child.returncode, err.count(b"\n")) == (1, 1)
    assert err.endswith(b"broken pipe\n")


def test_timeout_ends_a_wait_for_input():
    with started("solve", "-", "--timeout", 0.2) as child:
        assert child.wait(60) == 124
        assert child.stderr.read().startswith(b"headrace: timed out after 0.2 seconds")


def test_a_timeout_that_another_error_hides_is_still_one():
    with pytest.raises(Timeout), watching(60) as watch:
        try:
            watch.expire()
        except OSError:
            raise ImportError("a library could not be loaded") from None


@pytest.mark.parametrize("module", ["typer", "numpy", "headrace.solve.plain"])
def test_ctrl_c_during_start_up_is_one_line(module):
    script = (
        "import signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler); "
        f"sys.addaudithook(lambda event, args: event == 'import' and args[0] == {module!r} "
        "and signal.raise_signal(signal.SIGINT)); from headrace.cli import main; main()"
    )
    with started("solve", PIPES, script=script) as child:
        assert (child.wait(60), child.stderr.read().splitlines()) == (
            130,
            [b"headrace: interrupted"],
        )


@pytest.mark.parametrize("stop", [pytest.param("Ctrl-C", marks=posix), "timeout"])
def test_stopping_does_not_wait_for_the_compiler(stop, tmp_path):
    script = (
        "import signal, threading; from headrace.runtime import compiler; "
        "signal.signal(signal.SIGINT, signal.default_int_handler); "
        "compiler._pool.places = threading.Semaphore(0); "  # so that compiling never ends
        "from headrace.cli import main; main()"
    )
    env = {"HEADRACE_JIT": "always", "HEADRACE_CACHE_DIR": str(tmp_path)}
    args = ["--algorithm", "dinic", *(["--timeout", 0.5] if stop == "timeout" else [])]
    with started("solve", PIPES, *args, script=script, env=env) as child:
        if stop == "Ctrl-C":
            assert child.stderr.readline().startswith(b"Compiling")
            child.send_signal(signal.SIGINT)
        assert child.wait(60) == (130 if stop == "Ctrl-C" else 124)
        assert child.stderr.read().splitlines()[-1].startswith(b"headrace: ")


@posix
def test_progress_shows_on_a_terminal_and_not_on_a_pipe():
    script = "from headrace.cli import main, watch; watch._QUIET_SECONDS = 0; main()"
    with started("solve", PIPES, script=script) as child:
        out, err = child.communicate()
    assert err == b""
    screen, terminal = os.openpty()
    with started("solve", PIPES, script=script, env={"TERM": "xterm"}, stderr=terminal) as child:
        os.close(terminal)
        shown = b""
        with contextlib.suppress(OSError), open(screen, "rb", buffering=0) as file:
            while part := file.read(4096):
                shown += part
        assert child.stdout.read() == out
    assert b"reading" in shown
    assert shown.rfind(b"\x1b[?25h") > shown.rfind(b"\x1b[?25l")  # the cursor is back
