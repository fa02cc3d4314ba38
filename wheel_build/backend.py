"""Hatchling's backend, with the compiler as a requirement of a wheel but not of an editable one."""

import tomllib
from pathlib import Path
from typing import Any

from hatchling import build
from hatchling.build import (
    build_editable,
    build_sdist,
    build_wheel,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
]


def get_requires_for_build_wheel(config_settings: dict[str, Any] | None = None) -> list[str]:
    """Return what it takes to run the workload."""
    project = tomllib.loads(Path("pyproject.toml").read_text("utf-8"))["project"]
    needs = [need for need in project["dependencies"] if need.startswith(("numpy", "numba"))]
    return [*build.get_requires_for_build_wheel(config_settings), *needs]
