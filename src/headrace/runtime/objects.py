"""Read object code: ELF on Linux and Windows, and Mach-O on macOS."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from typing import NamedTuple

from headrace.errors import Unavailable

# ELF, as the System V ABI gives it: 64 bits, little-endian.
_ELF = b"\x7fELF\x02\x01"
_ELF_SECTION = struct.Struct("<4xIQ8xQQIIQ8x")
_ELF_SYMBOL = struct.Struct("<I2xHQ8x")
_ELF_RELOCATION = struct.Struct("<QIIq")  # offset, type, symbol, addend
_SYMBOLS, _RELOCATIONS, ZEROS = 2, 4, 8  # types of section
WRITTEN, LOADED = 1, 2  # its flags

# Mach-O, as <mach-o/loader.h> and <mach-o/reloc.h> give it: 64 bits, little-endian.
_MACH_O = b"\xcf\xfa\xed\xfe"
_SEGMENT_COMMAND, _SYMBOL_COMMAND = 0x19, 2
_SYMBOL_TYPE = 0x0E  # these bits are 0 in an undefined symbol
_DIRECT_CALL = 2  # ARM64_RELOC_BRANCH26, and X86_64_RELOC_BRANCH too


class Section(NamedTuple):
    """The header of an ELF section."""

    kind: int
    flags: int
    offset: int
    size: int
    link: int
    target: int  # of its relocations
    alignment: int


class Symbol(NamedTuple):
    """An ELF symbol. Its section is 0 if the object does not define it."""

    name: str
    section: int
    value: int


class Elf:
    """An ELF object's sections and symbols."""

    def __init__(self, code: bytes) -> None:
        if not code.startswith(_ELF):
            raise Unavailable("the machine code is not in this platform's format")
        self._code = code
        table, count = struct.unpack_from("<40xQ12xH", code)
        headers = code[table : table + count * _ELF_SECTION.size]
        self.sections = [*map(Section._make, _ELF_SECTION.iter_unpack(headers))]
        listing = next(section for section in self.sections if section.kind == _SYMBOLS)
        names = self.sections[listing.link].offset
        self.symbols = [
            Symbol(_text_at(code, names + start), section, value)
            for start, section, value in _ELF_SYMBOL.iter_unpack(self.content(listing))
        ]

    def content(self, section: Section) -> bytes:
        """Return a section's bytes."""
        return self._code[section.offset : section.offset + section.size]

    def relocations(self, target: int) -> Iterator[tuple[int, int, int, int]]:
        """Yield the offset, type, symbol and addend of each relocation of a section."""
        for section in self.sections:
            if section.kind == _RELOCATIONS and section.target == target:
                yield from _ELF_RELOCATION.iter_unpack(self.content(section))


def elf_imports(code: bytes) -> list[str]:
    """Return the C names of what an ELF object uses and does not define."""
    names = [symbol.name for symbol in Elf(code).symbols if symbol.name and not symbol.section]
    return [name for name in names if name != "_GLOBAL_OFFSET_TABLE_"]  # the linker makes that


def mach_o_imports(code: bytes) -> list[str]:
    """As `elf_imports`. A direct call to one is refused: it may be out of a branch's reach."""
    if not code.startswith(_MACH_O):
        raise Unavailable("the machine code is not in this platform's format")
    at, imports, called = 32, {}, set()
    for _ in range(struct.unpack_from("<16xI", code)[0]):
        command, size = struct.unpack_from("<II", code, at)
        if command == _SYMBOL_COMMAND:
            start, count, names = struct.unpack_from("<8xIII", code, at)
            symbols = struct.iter_unpack("<IB11x", code[start : start + 16 * count])
            for index, (name, kind) in enumerate(symbols):
                if not kind & _SYMBOL_TYPE:
                    imports[index] = _text_at(code, names + name).removeprefix("_")
        elif command == _SEGMENT_COMMAND:
            for start, count in struct.iter_unpack("<56xII16x", code[at + 72 : at + size]):
                for (word,) in struct.iter_unpack("<4xI", code[start : start + 8 * count]):
                    if word >> 28 == _DIRECT_CALL and word >> 27 & 1:  # and it names a symbol
                        called.add(word & 0xFFFFFF)
        at += size
    if far := sorted(called & imports.keys()):
        raise Unavailable(f"the machine code's call of {imports[far[0]]} may be out of reach")
    return [*imports.values()]


def _text_at(code: bytes, start: int) -> str:
    return code[start : code.index(0, start)].decode()
