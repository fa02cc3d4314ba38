"""A user's program, for PyInstaller to freeze."""

import gzip
import io
import os
import sys

import headrace as hr

assert getattr(sys, "frozen", False)
problem = gzip.compress(b"p max 3 3\nn 1 s\nn 3 t\na 1 2 5\na 2 3 3\na 1 3 1\n")
assert hr.max_flow(hr.read(io.BytesIO(problem)), algorithm="king-rao-tarjan").value == 4

os.environ["HEADRACE_JIT"] = "always"  # from here, a kernel that was not bundled is an error
chain = hr.Network(range(9999), range(1, 10000), [7 + arc % 5 for arc in range(9999)])
flow = hr.max_flow(chain, 0, 9999)
flow.verify()
assert flow.value == 7
assert hr.min_cost_flow(chain, 2, source=0, sink=9999).cost == 14 * 9999
assert hr.grid_cut([[9, 0.5, 0]], [[0, 1, 9]], 2).value == 2.5
print("A frozen application solves, with the wheel's machine code")
