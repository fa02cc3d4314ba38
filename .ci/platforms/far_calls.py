"""Fail if a Mach-O object in a cache calls an undefined symbol by a branch of limited reach.

It reads the objects with macholib, and so shares nothing with the loader's own check.
"""

import struct
import sys
import tempfile
from pathlib import Path

from macholib import mach_o
from macholib.MachO import MachO
from macholib.SymbolTable import SymbolTable

CHECKSUM = 10  # bytes, before the object in an entry
BRANCH = 2  # ARM64_RELOC_BRANCH26 and X86_64_RELOC_BRANCH


def far_calls(code: bytes) -> set[bytes]:
    """Return the names of the undefined symbols that are called directly."""
    with tempfile.NamedTemporaryFile() as file:
        file.write(code)
        file.flush()
        parsed = MachO(file.name, allow_unknown_load_commands=True)
        symbols = SymbolTable(parsed).nlists
    found = set()
    for command, _, sections in parsed.headers[0].commands:
        for section in sections if command.cmd == mach_o.LC_SEGMENT_64 else ():
            table = code[section.reloff : section.reloff + 8 * section.nreloc]
            for _, bits in struct.iter_unpack("<II", table):
                if bits >> 28 == BRANCH and bits & 1 << 27:
                    symbol, name = symbols[bits & 0xFFFFFF]
                    if symbol.n_type & mach_o.N_TYPE == mach_o.N_UNDF:
                        found.add(name)
    return found


if __name__ == "__main__":
    entries = sorted(Path(sys.argv[1], "code").iterdir())
    faults = {
        path.name: names for path in entries if (names := far_calls(path.read_bytes()[CHECKSUM:]))
    }
    if faults or not entries:
        sys.exit(f"{len(faults)} of {len(entries)} kernels have far calls: {[*faults.items()][:1]}")
    print(f"None of {len(entries)} kernels has a call that could be out of reach")
