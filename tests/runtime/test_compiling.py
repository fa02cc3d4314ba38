"""The choice between interpreting and compiling, the compiler's process, and the cache."""

import importlib
import os
import pkgutil
import platform
import shutil
import subprocess
import sys
import textwrap
import time

import numpy as np
import pytest

import headrace as hr
from headrace.runtime import cache, loader, variants
from headrace.runtime.job import Job
from headrace.runtime.kernels import METHODS, count, kernel, tick

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX owners and forks")

HELPER = """
    from headrace.runtime.kernels import kernel

    @kernel
    def step(value):
        return value + {}
"""
KERNEL = """
    import numpy as np
    from headrace.runtime.job import Job
    from headrace.runtime.kernels import kernel
    from headrace_probe import step

    @kernel
    def first_plus(values):
        return step(values[0])

    def answer(watch=lambda stage: None, size=1, **keywords):
        stages = []
        job = Job(progress=lambda p: stages.append(p.stage) or watch(p.stage), **keywords)
        return job.call(first_plus, np.full(size, 40)), "compiling" in stages
"""
COMPILED, LOADED = "41 True", "41 False"


@pytest.fixture
def run(tmp_path):
    """Return a function that runs a script beside a kernel whose helper is in another module."""
    (tmp_path / "headrace_probe.py").write_text(textwrap.dedent(HELPER.format(1)))
    (tmp_path / "probe.py").write_text(textwrap.dedent(KERNEL))

    def run(script="print(*answer())", **variables):
        settings = {"HEADRACE_JIT": "always", "HEADRACE_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", "-c", f"from probe import *\n{textwrap.dedent(script)}"]
        env = os.environ | settings | variables
        done = subprocess.run(
            command, env=env, cwd=tmp_path, capture_output=True, text=True, timeout=120
        )
        return (done.stdout + done.stderr).strip()

    return run


@pytest.fixture
def entry(run, tmp_path):
    assert run() == COMPILED
    [path] = (tmp_path / "cache" / "code").iterdir()
    return path


def block_numba(folder):
    (folder / "numba.py").write_text("raise ImportError('blocked')")


def test_a_second_process_loads_the_code_without_numba(run, entry, tmp_path):
    block_numba(tmp_path)
    assert run() == LOADED


def test_compiling_keeps_numba_out_of_the_callers_process(run):
    assert run("import sys; print(*answer(), 'numba' in sys.modules)") == f"{COMPILED} False"


def test_an_edited_helper_is_compiled_again(run, entry, tmp_path):
    (tmp_path / "headrace_probe.py").write_text(textwrap.dedent(HELPER.format(2)))
    assert run() == "42 True"


def test_line_ends_do_not_count(run, entry, tmp_path):
    for source in tmp_path.glob("*.py"):
        lines = source.read_bytes().splitlines()
        source.write_bytes((b"\n" if b"\r" in source.read_bytes() else b"\r\n").join([*lines, b""]))
    assert run() == LOADED


def test_code_is_found_in_a_zip_archive(run, tmp_path):
    copy = shutil.copytree(hr.__path__[0], tmp_path / "copy" / "headrace")
    assert run(PYTHONPATH=str(copy.parent)) == COMPILED
    shutil.copytree(tmp_path / "cache" / "code", copy / "runtime" / "shipped", dirs_exist_ok=True)
    shutil.rmtree(tmp_path / "cache")
    archive = shutil.make_archive(tmp_path / "library", "zip", copy.parent)
    script = "import headrace; print(*answer(), 'library.zip' in headrace.__file__)"
    assert run(script, PYTHONPATH=archive) == f"{LOADED} True"


def test_sources_edited_under_a_running_process_do_not_reach_the_cache(run, tmp_path):
    script = """
        answer()  # interpreted, as it is small
        text = open("headrace_probe.py").read()
        open("headrace_probe.py", "w").write(text.replace("+ 1", "+ 2"))
        print(Job().call(first_plus, np.full(10**5, 40, np.int32)))
    """
    printed = run(script, HEADRACE_JIT="auto")
    assert printed.startswith("41\n") and "files have changed" in printed
    assert not (tmp_path / "cache").exists()


def test_a_damaged_entry_is_replaced(run, entry):
    sound = entry.read_bytes()
    entry.write_bytes(sound[:80] + bytes(512) + sound[592:])
    assert [run(), run()] == [COMPILED, LOADED]


@pytest.fixture
def kept(tmp_path, monkeypatch):
    monkeypatch.setenv("HEADRACE_CACHE_DIR", str(tmp_path))
    cache.keep("name", b"some code")
    assert cache.find("name") == b"some code"
    return tmp_path / "code" / "name"


def test_no_damage_goes_unseen(kept):
    sound = kept.read_bytes()
    for at in range(len(sound)):
        for damaged in (sound[:at], sound[:at] + bytes([sound[at] ^ 1]) + sound[at + 1 :]):
            kept.write_bytes(damaged)
            assert cache.find("name") is None


def test_an_entry_under_another_name_is_refused(kept):
    kept.rename(kept.with_name("other"))
    assert cache.find("other") is None


@posix
@pytest.mark.parametrize("mode", [0o775, 0o757])
def test_what_others_can_write_is_not_loaded(kept, mode):
    for path in (kept, kept.parent):
        path.chmod(mode)
        assert cache.find("name") is None
        path.chmod(0o755)
        assert cache.find("name") is not None
    kept.parent.chmod(mode)
    with pytest.warns(RuntimeWarning, match="other users can write"):
        cache.keep("more", b"code")
    assert list(kept.parent.iterdir()) == [kept]


@posix
def test_another_users_entry_is_not_loaded(kept, monkeypatch):
    if os.geteuid() == 0:
        os.chown(kept, 1234, 1234)
    else:
        monkeypatch.setattr(os, "geteuid", lambda: kept.stat().st_uid + 1)
    assert cache.find("name") is None


@posix
def test_a_pipe_in_an_entrys_place_is_not_waited_for(kept):
    kept.unlink()
    os.mkfifo(kept, 0o600)
    assert cache.find("name") is None


def test_a_read_only_cache_is_used(kept, monkeypatch):
    def refuse(*_):  # permissions do not bind the administrator
        raise PermissionError

    monkeypatch.setattr(os, "utime", refuse)
    kept.chmod(0o444)
    kept.parent.chmod(0o555)
    assert cache.find("name") == b"some code"
    kept.parent.chmod(0o755)


def test_unused_entries_go_and_other_files_stay(kept):
    old, other = kept.with_name(f"old-{'0' * 20}"), kept.with_name("notes.txt")
    for path in (old, other):
        path.touch()
        os.utime(path, (0, time.time() - 61 * 24 * 3600))
    cache.keep("more", b"code")
    assert (old.exists(), other.exists(), kept.exists()) == (False, True, True)


def test_a_cache_that_cannot_be_written_is_done_without(run, tmp_path):
    assert run(HEADRACE_CACHE_DIR=str(tmp_path / "probe.py" / "under a file")) == COMPILED


def test_numbas_own_settings_have_no_effect(run):
    assert run(NUMBA_DISABLE_JIT="1", NUMBA_CPU_NAME="no such processor") == COMPILED


def test_without_a_compiler_kernels_are_interpreted_unless_that_is_ruled_out(run, tmp_path):
    block_numba(tmp_path)
    printed = run("print(answer(size=10**5)[0])", HEADRACE_JIT="auto")
    assert printed.startswith("41\n") and "blocked, so kernels are interpreted" in printed
    assert run().endswith("Numba cannot be imported: blocked")


BY_LLVM = "from headrace.runtime import loader; loader._LINKS_BY_ITSELF = False\n"
NO_EXECUTABLE_MEMORY = """
import ctypes, sys
from llvmlite import binding
if ctypes.CDLL(None).prctl(65, 1, 0, 0, 0):  # PR_SET_MDWE, PR_MDWE_REFUSE_EXEC_GAIN
    sys.exit("unsupported")
"""
OBSTACLES = {
    "memory": (NO_EXECUTABLE_MEMORY, "may not make memory executable"),
    "memory, by LLVM": (BY_LLVM + NO_EXECUTABLE_MEMORY, "may not make memory executable"),
    "llvmlite": (BY_LLVM + "import sys; sys.modules['llvmlite'] = None", "llvmlite cannot be"),
    "ctypes": ("from headrace.runtime import loader; loader.ctypes = None", "without ctypes"),
    "32 bits": ("import sys; sys.maxsize = 2**31 - 1", "64-bit"),
}


@pytest.mark.parametrize("obstacle", OBSTACLES)
def test_where_code_cannot_run_kernels_are_interpreted_with_one_warning(run, entry, obstacle):
    if "memory" in obstacle and sys.platform != "linux":
        pytest.skip("the setting is Linux's")
    setup, cause = OBSTACLES[obstacle]
    script = f"""{setup}
import warnings; warnings.simplefilter("always")
print(*answer(), Job().call(first_plus, np.full(10**5, 40, np.int8)))"""
    if (printed := run(script, HEADRACE_JIT="auto")) == "unsupported":
        pytest.skip("this kernel has no PR_SET_MDWE")
    assert printed.startswith("41 False 41\n") and printed.count("are interpreted") == 1
    assert cause in printed and cause in run(script).splitlines()[-1]
    assert list(entry.parent.iterdir()) == [entry]  # nothing was compiled in vain


def test_a_frozen_application_does_not_start_itself_again(run):
    script = """
        import sys, headrace
        sys.frozen = True
        print(answer(size=10**5)[0], flush=True)
        headrace.compare(families="ak", sizes=[50], algorithms="dinic")
    """
    printed = run(script, HEADRACE_JIT="auto")
    assert printed.startswith("41\n") and printed.endswith("cannot start a second Python process")


@posix
def test_a_child_forked_during_a_compile_compiles_for_itself(run):
    script = """
        import os, warnings
        from headrace.runtime import compiler
        warnings.simplefilter("ignore", DeprecationWarning)
        children = []
        def fork(stage):
            if compiler._pool.all and not children:
                children.append(os.fork())
                if not children[0]:
                    os._exit(Job().call(first_plus, np.full(1, 40)))
        print(answer(fork)[0], os.waitstatus_to_exitcode(os.waitpid(children[0], 0)[1]))
    """
    assert run(script) == "41 41"


def test_compiling_goes_on_after_a_timeout(run):
    script = """
        import headrace, itertools
        for attempt in itertools.count():
            try:
                print(answer(timeout=0.05)[0], attempt > 0)
                break
            except headrace.Timeout:
                pass
    """
    assert run(script) == "41 True"


@kernel
def spin(cell, turns, run):
    for _ in range(turns):
        cell[0] += 1
        count(run, 0)
        tick(run, 1)


def test_only_small_jobs_are_interpreted_and_only_for_a_while(monkeypatch, tmp_path):
    monkeypatch.setenv("HEADRACE_JIT", "auto")
    monkeypatch.setenv("HEADRACE_CACHE_DIR", str(tmp_path))
    job, small, large = Job(), np.zeros(1, np.int64), np.zeros(10**5, np.int32)
    job.call(spin, large, 3, job.run)
    assert variants.variant_for(spin, (large, 3, job.run)).code is not None
    job.call(spin, small, 3, job.run)
    variant = variants.variant_for(spin, (small, 3, job.run))
    assert variant.code is None
    variant.seconds_interpreted += 10
    job.call(spin, small, 10**8, job.run)
    assert variant.code is not None
    assert small[0] + large[0] == job.counts[0] == 10**8 + 6


@kernel
def mixed(whole, floats, factor, flag, run):
    tick(run, 1 << 40)
    floats[0] = factor * 0.3
    for index in range(len(whole)):
        whole[index] = 0
    return -len(whole) if flag else 1 << 62


@pytest.mark.parametrize("link", [loader.link, loader.link_by_llvm])
def test_both_linkers_give_code_that_takes_any_argument_and_calls_back(link, compiled):
    if link is loader.link and (sys.platform, platform.machine()) != ("linux", "x86_64"):
        pytest.skip("only LLVM links on this platform")
    polls, floats = [], np.zeros(1)
    job = Job()
    args = (np.ones(99, np.int32), floats, 2.0, True, job.run._replace(poll=lambda: polls.pop()))
    job.call(mixed, *args[:-1], job.run)
    code = loader.entry_at(link(cache.find(variants.variant_for(mixed, args).name)))
    floats[0], args[0][:], polls[:] = 0, 1, [None, None]
    assert (code(args), code((*args[:3], False, args[4]))) == (-99, 1 << 62)
    assert floats[0] == 0.6 and not args[0].any()
    with pytest.raises(IndexError, match="pop from empty list"):
        code(args)


def test_an_integer_too_wide_for_a_kernel_is_refused(compiled):
    job = Job()
    with pytest.raises(OverflowError):
        job.call(spin, np.zeros(1, np.int32), 1 << 63, job.run)


@kernel
def store(values, index, value):
    values[index] = value


@pytest.mark.skipif(os.environ["HEADRACE_CHECKED"] != "1", reason="the checks are turned off")
def test_the_tests_compile_with_checks(compiled):
    for index, value, error in [(2, 0, IndexError), (-1, 0, IndexError), (0, 2**31, OverflowError)]:
        with pytest.raises(error):
            Job().call(store, np.zeros(2, np.int32), index, value)


def test_an_unknown_setting_is_refused(monkeypatch):
    monkeypatch.setenv("HEADRACE_JIT", "yes")
    with pytest.raises(hr.InputError, match="HEADRACE_JIT"):
        hr.max_flow(hr.Network([0], [1], [1]), 0, 1)


def test_no_method_hides_a_field():
    """Compiled code looks for a method of that name first, on every named tuple."""
    modules = [
        importlib.import_module(found.name)
        for found in pkgutil.walk_packages(hr.__path__, "headrace.")
        if found.name.split(".")[1]
        in ("algorithms", "engine", "grid", "problems", "results", "structures")
    ]
    classes = {
        item for module in modules for item in vars(module).values() if isinstance(item, type)
    }
    fields = {field for item in classes for field in getattr(item, "_fields", ())}
    assert "room" in fields and "block" in METHODS
    assert not fields & set(METHODS)
