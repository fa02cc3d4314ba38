"""What would go wrong on another platform, and can be seen from any."""

import ast
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[2]


def test_no_range_of_integers_leaves_its_width_to_the_platform():
    """With NumPy 1 on Windows it has 32 bits, and so has `np.int64(1) << np.arange(40)`."""
    found = [
        f"{path.name}:{call.lineno}"
        for path in (ROOT / "src").rglob("*.py")
        for call in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(call, ast.Call)
        and ast.unparse(call.func) in ("np.arange", "np.indices")
        and not any(keyword.arg == "dtype" for keyword in call.keywords)
    ]
    assert not found


@pytest.mark.parametrize(
    ("system", "machine", "python", "allowed"),
    [
        ("darwin", "x86_64", "3.13", ["0.62.1"]),
        ("darwin", "x86_64", "3.14", []),
        ("darwin", "arm64", "3.14", ["0.62.1", "0.63.0"]),
        ("win32", "AMD64", "3.11", ["0.62.1", "0.63.0"]),
    ],
)
def test_numba_is_asked_for_only_where_it_has_wheels(system, machine, python, allowed):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    there = {"sys_platform": system, "platform_machine": machine, "python_version": python}
    needs = [need for need in map(Requirement, project["dependencies"]) if need.name == "numba"]
    needs = [need for need in needs if need.marker.evaluate(there)]
    assert [v for need in needs for v in need.specifier.filter(["0.62.1", "0.63.0"])] == allowed
