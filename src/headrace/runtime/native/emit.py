"""Compile a variant to object code that needs neither Numba nor this processor."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import binding
from numba.core import types
from numba.extending import overload_method, register_jitable

from headrace.runtime import kernels
from headrace.runtime.keys import CHECKED
from headrace.runtime.loader import ENTRY
from headrace.runtime.native.collect import collect_from_now_on, link_into
from headrace.runtime.native.entry import entry_module
from headrace.runtime.native.vectors import type_of

_OPTIONS = {
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "no_cpython_wrapper": True,
}
_TRIPLE = binding.get_process_triple()
_PROCESSOR = "x86-64" if _TRIPLE.startswith("x86_64") else "generic"  # the oldest of its kind
# Outside Linux the relocation and code models are those of Numba's own code. The small code model
# would give COFF on Windows, which LLVM cannot load, and on macOS calls that reach only so far.
if "linux" in _TRIPLE:
    _RELOCATION, _CODE_MODEL = "pic", "small"
else:
    _RELOCATION, _CODE_MODEL = "static" if _PROCESSOR == "x86-64" else "default", "jitdefault"
# Level 3 makes no kernel faster, and takes minutes over the many branches of the checks.
_EFFORT = 1 if CHECKED else 2

# Where a kernel chooses between two values, a branch would often be mispredicted.
binding.set_option("headrace", "-x86-cmov-converter=false")
collect_from_now_on()
_registered: set[Any] = set()


def object_code(function: Callable[..., Any], shapes: tuple[Any, ...]) -> bytes:
    """Return code for arguments of exactly these shapes."""
    _register_new_kernels()
    signature = tuple(map(type_of, shapes))
    dispatcher = numba.njit(signature, **_OPTIONS)(function)
    compiled = dispatcher.overloads[signature]
    module = binding.parse_assembly(str(entry_module(compiled)))
    link_into(module, compiled.library)
    for defined in (*module.functions, *module.global_variables):
        if not defined.is_declaration and defined.name != ENTRY:
            defined.linkage = "internal"
    machine = binding.Target.from_triple(_TRIPLE).create_target_machine(
        cpu=_PROCESSOR, opt=_EFFORT, reloc=_RELOCATION, codemodel=_CODE_MODEL, jit=True
    )
    module.data_layout = str(machine.target_data)
    passes = binding.create_pass_builder(machine, binding.create_pipeline_tuning_options(_EFFORT))
    passes.getModulePassManager().run(module, passes)
    _refuse_numba_symbols(module)
    return machine.emit_object(module)


def _register_new_kernels() -> None:
    for helper, inline in kernels.DEFINED:
        if helper not in _registered:
            register_jitable(forceinline=inline, **_OPTIONS)(helper)
            _registered.add(helper)
    for name in kernels.METHODS.keys() - _registered:
        _register_method(name)
        _registered.add(name)


def _register_method(name: str) -> None:
    @functools.wraps(kernels.METHODS[name])  # Numba binds arguments by this signature
    def choose(owner: Any, *_: Any) -> Any:
        return getattr(owner.instance_class, name, None)

    options = {"forceinline": True, **_OPTIONS}
    overload_method(types.BaseNamedTuple, name, strict=False, jit_options=options)(choose)


def _refuse_numba_symbols(module: Any) -> None:
    for used in (*module.functions, *module.global_variables):
        if used.is_declaration and used.name.lower().startswith(("numba", "nrt", "_zn")):
            raise TypeError(f"the kernel needs {used.name}, which exists only inside Numba")
