import gc
import io
import os
import sys
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

# Compiled kernels check every index and every narrowing store, unless a run asks otherwise.
os.environ.setdefault("HEADRACE_CHECKED", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

SHARED_DATA = Path(__file__).parents[2] / "shared" / "data"


def pytest_collection_finish():
    """Spare every later collection the thousands of tests, and the libraries that they import."""
    gc.freeze()


@pytest.fixture(params=["interpreted", "compiled"])
def mode(request, monkeypatch):
    monkeypatch.setenv("HEADRACE_JIT", "always" if request.param == "compiled" else "never")
    return request.param


@pytest.fixture
def compiled(monkeypatch):
    monkeypatch.setenv("HEADRACE_JIT", "always")


@pytest.fixture
def interpreted(monkeypatch):
    monkeypatch.setenv("HEADRACE_JIT", "never")


@pytest.fixture
def usual_way(monkeypatch):
    """Small networks are solved as large ones are."""
    for package in ("stages", "cheapest"):
        monkeypatch.setattr(import_module(f"headrace.algorithms.{package}.small"), "MOST_ARCS", -1)
    monkeypatch.setattr("headrace.interop.pymaxflow._FEW_CELLS", -1)


@pytest.fixture
def shared_data():
    if not SHARED_DATA.is_dir():
        pytest.skip("the reference data is not beside this checkout, in ../shared/data")
    return SHARED_DATA


class Result(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def headrace(capsys, monkeypatch, tmp_path, interpreted):
    from headrace.cli.process import run

    monkeypatch.chdir(tmp_path)

    def call(*args, stdin=b""):
        data = stdin.encode() if isinstance(stdin, str) else stdin
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        return Result(run(list(map(str, args))), *capsys.readouterr())

    return call
