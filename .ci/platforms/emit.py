"""Emit every kernel of the installed wheel for another platform.

Usage: emit.py WORKLOAD TRIPLE FOLDER. The folder becomes a cache for ARM64 Linux, whatever the
triple, because that is where qemu can run the code.
"""

import importlib
import multiprocessing
import os
import runpy
import sys
from concurrent.futures import ProcessPoolExecutor
from typing import Any
from unittest.mock import patch

from headrace.runtime import cache, keys, variants


def shipped_variants(workload: str) -> list[variants.Variant]:
    """Return the variants that the workload uses, which must be all that the wheel has."""
    os.environ["HEADRACE_JIT"] = "always"
    runpy.run_path(workload, run_name="__main__")
    used = {variant.name: variant for variant in variants._known.values() if variant.code}
    if set(used) != set(os.listdir(cache.SHIPPED)):
        sys.exit("the workload's kernels are not the wheel's")
    return [*used.values()]


def aim_at(triple: str, folder: str) -> None:
    """Have this process's compiler take the triple for its own."""
    from llvmlite import binding
    from numba.core import registry

    registry.cpu_target.target_context.codegen()  # Numba's own engine is for the real processor
    binding.initialize_all_targets()
    binding.initialize_all_asmprinters()
    binding.get_process_triple = lambda: triple
    patch.object(keys, "MACHINE", "aarch64").start()
    os.environ["HEADRACE_CACHE_DIR"] = folder


def emit(function: Any, shapes: tuple[Any, ...]) -> None:
    """Keep one variant's code."""
    code = importlib.import_module("headrace.runtime.native.emit").object_code(function, shapes)
    cache.keep(keys.name_of(function, shapes), code)


if __name__ == "__main__":
    workload, triple, folder = sys.argv[1:]
    found = shipped_variants(workload)
    with ProcessPoolExecutor(
        None, multiprocessing.get_context("spawn"), aim_at, (triple, folder)
    ) as pool:
        list(pool.map(emit, [each.function for each in found], [each.shapes for each in found]))
    print(f"Emitted {len(found)} kernels for {triple}")
