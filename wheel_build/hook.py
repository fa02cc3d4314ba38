"""Put machine code in the wheel: run the workload with an empty cache, and ship that cache."""

import os
import platform
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_NO_MACHINE_CODE = 3  # the workload's exit status where none can be compiled or run


class MachineCode(BuildHookInterface):  # type: ignore[type-arg]
    """An editable install gets none, and compiles what it uses."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        """Compile, and tag the wheel for this platform and any Python."""
        self._cache = tempfile.TemporaryDirectory(prefix="headrace-build-")
        if version == "editable":
            return
        settings = {key: text for key, text in os.environ.items() if "HEADRACE_" not in key}
        # pip's sitecustomize would run again, and hide src if an editable install names it.
        paths = [path for path in sys.path if path and not Path(path, "sitecustomize.py").exists()]
        settings |= {
            "HEADRACE_JIT": "always",
            "HEADRACE_CACHE_DIR": self._cache.name,
            "PYTHONPATH": os.pathsep.join([str(Path(self.root, "src")), *paths]),
        }
        workload = Path(self.root, "wheel_build", "workload.py")
        done = subprocess.run([sys.executable, "-B", "-P", workload], env=settings)
        if done.returncode == _NO_MACHINE_CODE:
            self.app.display_warning("This wheel has no machine code, so it will be slow here.")
            return
        done.check_returncode()
        build_data["force_include"][f"{self._cache.name}/code"] = "headrace/runtime/shipped"
        build_data |= {"pure_python": False, "tag": f"py3-none-{_platform_tag()}"}

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        """Remove the cache."""
        self._cache.cleanup()


def _platform_tag() -> str:
    """Return the tag as PyPI takes it. The code needs no particular C library or release of one."""
    machine = platform.machine()  # a universal Python for macOS still compiles for one processor
    if sys.platform == "linux":
        return f"manylinux_2_17_{machine}.musllinux_1_1_{machine}"
    if sys.platform == "darwin":
        return "macosx_11_0_arm64" if machine == "arm64" else "macosx_10_15_x86_64"
    return sysconfig.get_platform().replace("-", "_").replace(".", "_")
