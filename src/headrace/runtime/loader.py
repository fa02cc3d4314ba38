"""Make object code callable. Its one entry takes a kernel's arguments, and releases the GIL.

LLVM can load any platform's objects, but importing it takes longer than many a solve. So on x86-64
Linux the few relocations that kernels use are applied here.

LLVM ends the process on an object of the wrong format, a missing symbol or a branch out of reach,
and it does not notice when memory may not be executed. Each is therefore checked before it is
called, and raises `Unavailable`.
"""

from __future__ import annotations

import mmap
import struct
import sys
from collections.abc import Callable
from typing import Any

from headrace.errors import Timeout, Unavailable
from headrace.runtime import objects
from headrace.runtime.keys import MACHINE

try:
    import ctypes
except ImportError:  # Python can be built without it
    ctypes = None  # type: ignore[assignment]

ENTRY = "headrace_entry"

_LINKS_BY_ITSELF = sys.platform == "linux" and MACHINE == "x86_64"
_NOT_EXECUTABLE = "this process may not make memory executable"

# Types of relocation, as the AMD64 supplement of the System V ABI gives them.
_RELATIVE, _CALLED, _BY_TABLE = 2, 4, (9, 41, 42)
_JUMP = b"\xff\x25\x02\0\0\0\0\0"  # to the address that follows
_STUB = len(_JUMP) + 8
_READ_AND_EXECUTE = 5  # PROT_READ | PROT_EXEC

_loaded: list[Any] = []  # code stays for the life of the process


class _Unlinkable(Exception):
    """The object needs more than is done here."""


def load(code: bytes) -> Callable[[tuple[Any, ...]], Any]:
    """Return the entry of undamaged object code."""
    _check_python()
    try:
        return entry_at(link(code) if _LINKS_BY_ITSELF else link_by_llvm(code))
    except _Unlinkable:
        return entry_at(link_by_llvm(code))


def check_usable() -> None:
    """Raise `Unavailable` if no code at all can be loaded, so that none is compiled in vain."""
    _check_python()
    if _LINKS_BY_ITSELF:
        _make_executable(*_new_memory(1))
    else:
        _llvm()


def entry_at(address: int) -> Callable[[tuple[Any, ...]], Any]:
    """Return a function that calls an entry, and raises what the entry has raised."""
    return ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.py_object)(address)


def _check_python() -> None:
    if sys.implementation.name != "cpython" or sys.maxsize < 2**32 or sys.byteorder != "little":
        raise Unavailable("machine code needs CPython on a 64-bit, little-endian processor")
    if ctypes is None:
        raise Unavailable("this Python was built without ctypes")


def _address_in_python(name: str) -> int:
    """Return 0 for an unknown name. Outside Windows, the C library's names are found too."""
    try:
        return ctypes.cast(ctypes.pythonapi[name], ctypes.c_void_p).value or 0
    except AttributeError:
        return 0


def _missing(name: str) -> Unavailable:
    return Unavailable(f"machine code needs {name}, which this process does not export")


def _llvm() -> Any:
    try:
        from llvmlite import binding
    except Timeout:  # from the command line's alarm
        raise
    except Exception as error:  # its library may fail to load in several ways
        raise Unavailable(f"llvmlite cannot be imported: {error}") from None
    try:
        binding.check_jit_execution()
    except OSError:
        raise Unavailable(_NOT_EXECUTABLE) from None
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    return binding


def link_by_llvm(code: bytes) -> int:
    """Return the address of the entry, on any platform."""
    binding = _llvm()
    triple = binding.get_process_triple()
    imports = objects.mach_o_imports(code) if "apple" in triple else objects.elf_imports(code)
    try:
        machine = binding.Target.from_triple(triple).create_target_machine()
        engine = binding.create_mcjit_compiler(binding.parse_assembly(""), machine)
    except RuntimeError as error:
        raise Unavailable(f"LLVM cannot load code here: {error}") from None
    for name in imports:
        if address := _address_in_python(name):  # LLVM might find another Python's library
            binding.add_symbol(name, address)
        elif not binding.address_of_symbol(name):
            raise _missing(name)
    engine.add_object_file(binding.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _loaded.append(engine)
    if not (entry := engine.get_function_address(ENTRY)):
        raise Unavailable("LLVM finds no entry in the machine code")
    return entry


def link(code: bytes) -> int:
    """Lay out the sections after a stub for each symbol, and return the address of the entry."""
    elf = objects.Elf(code)
    image, starts = bytearray(_STUB * len(elf.symbols)), {}
    for index, section in enumerate(elf.sections):
        if section.flags & objects.LOADED:
            if section.flags & objects.WRITTEN or section.kind == objects.ZEROS:
                raise _Unlinkable
            image += bytes(-len(image) % max(section.alignment, 1))
            starts[index] = len(image)
            image += elf.content(section)
    memory, base = _new_memory(len(image))

    addresses = {}
    for index, symbol in enumerate(elf.symbols):
        if symbol.section in starts:
            addresses[index] = base + starts[symbol.section] + symbol.value
        elif symbol.name and not symbol.section:
            addresses[index] = _address_in_python(symbol.name)
            if not addresses[index]:
                raise _missing(symbol.name)
        if symbol.name == ENTRY:
            entry = addresses[index]
        struct.pack_into("<8sQ", image, _STUB * index, _JUMP, addresses.get(index, 0))

    for loaded, start in starts.items():
        for offset, kind, index, addend in elf.relocations(loaded):
            stub, place = _STUB * index, start + offset
            if kind in _BY_TABLE:
                target = stub + len(_JUMP)
            elif kind in (_RELATIVE, _CALLED) and elf.symbols[index].section:
                target = addresses[index] - base
            elif kind == _CALLED:
                target = stub
            else:
                raise _Unlinkable
            struct.pack_into("<i", image, place, target + addend - place)

    memory[:] = image
    _make_executable(memory, base)
    _loaded.append(memory)
    return entry


def _new_memory(size: int) -> tuple[mmap.mmap, int]:
    memory = mmap.mmap(-1, size, access=mmap.ACCESS_COPY)
    return memory, ctypes.addressof(ctypes.c_char.from_buffer(memory))


def _make_executable(memory: mmap.mmap, base: int) -> None:
    size, mode = ctypes.c_size_t(len(memory)), _READ_AND_EXECUTE
    if ctypes.pythonapi["mprotect"](ctypes.c_void_p(base), size, mode):
        raise Unavailable(_NOT_EXECUTABLE)
