"""Object code on which LLVM would end the process is refused before LLVM sees it."""

import platform
import sys

import pytest
from llvmlite import binding

from headrace.errors import Unavailable
from headrace.runtime import loader, objects

CALLER = """
declare i64 @{}()
define i64 @headrace_entry() {{
  %result = call i64 @{}()
  ret i64 %result
}}
"""
LINKERS = [loader.link_by_llvm]
LINKERS += [loader.link] * ((sys.platform, platform.machine()) == ("linux", "x86_64"))


def calling(name, triple=None, **models):
    binding.initialize_all_targets()
    binding.initialize_all_asmprinters()
    target = binding.Target.from_triple(triple or binding.get_process_triple())
    machine = target.create_target_machine(jit=True, **models)
    return machine.emit_object(binding.parse_assembly(CALLER.format(name, name)))


@pytest.mark.parametrize("link", LINKERS)
def test_a_missing_symbol_is_named(link):
    with pytest.raises(Unavailable, match="needs Py_NoSuchFunction"):
        link(calling("Py_NoSuchFunction"))


@pytest.mark.parametrize("link", LINKERS)
def test_another_format_is_refused(link):
    coff = calling("PyErr_Occurred", "x86_64-pc-windows-msvc", codemodel="small")
    with pytest.raises(Unavailable, match="format"):
        link(coff)


@pytest.mark.parametrize("triple", ["arm64-apple-darwin", "x86_64-apple-darwin"])
def test_a_call_that_may_be_out_of_reach_is_refused(triple):
    with pytest.raises(Unavailable, match="call of PyErr_Occurred may be out of reach"):
        objects.mach_o_imports(calling("PyErr_Occurred", triple, reloc="pic", codemodel="small"))
    far = calling("PyErr_Occurred", triple, codemodel="large")
    assert objects.mach_o_imports(far) == ["PyErr_Occurred"]
