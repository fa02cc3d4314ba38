"""Read TNTP road networks."""

from __future__ import annotations

import re

import numpy as np

from headrace.errors import show
from headrace.formats.capacities import read_capacities
from headrace.formats.options import Options
from headrace.formats.reading import Input
from headrace.formats.text import lines, whole_number
from headrace.model.network import Extras, Network, assemble

_METADATUM = re.compile(r"\s*<([^>]*)>(.*)")
_NETWORK = "a network is in the file that ends in _net.tntp"


def read_tntp(file: Input, options: Options) -> Network:
    """Read a network whose nodes keep their numbers. Those below the first thru node are zones."""
    options.allow("a TNTP file")
    facts: dict[str, int] = {}
    ends: list[int] = []
    texts, numbers, in_links = [], [], False
    for number, line in lines(file):
        line = line.partition("~")[0]
        if not in_links and (found := _METADATUM.match(line)):
            key = " ".join(found[1].upper().split())
            in_links = key == "END OF METADATA"
            if key in ("FIRST THRU NODE", "NUMBER OF LINKS", "NUMBER OF NODES"):
                facts[key] = whole_number(found[2].strip(), f"<{key}>", file, number)
        elif in_links and (fields := line.replace(";", " ").split()):
            if fields[0].lower() == "origin":
                raise file.error(f"this is TNTP's table of trips; {_NETWORK}", number)
            if len(fields) < 3:
                raise file.error(
                    f"a link needs a tail, a head and a capacity: {show(line)}", number
                )
            ends += [whole_number(field, "a node", file, number) for field in fields[:2]]
            texts.append(fields[2])
            if len(fields) > 3:
                file.notes.assume(
                    "the links' lengths, times and other fields after the capacity are not used"
                )
            numbers.append(number)
    if not in_links:
        raise file.error(f"there is no <END OF METADATA> line; {_NETWORK}")
    if len(texts) != (claimed := facts.get("NUMBER OF LINKS", len(texts))):
        hint = "; it may be cut off" * (len(texts) < claimed)
        raise file.error(f"there are {len(texts):,} links, not the {claimed:,} declared{hint}")
    declared = facts.get("NUMBER OF NODES", 0)
    isolated = range(1, declared + 1) if max(ends, default=0) <= declared <= 2 * len(ends) else ()
    names, ids = np.unique(np.array([*ends, *isolated], np.int64), return_inverse=True)
    tails, heads = (ids[side : len(ends) : 2].astype(np.int32) for side in (0, 1))
    zones = int(np.searchsorted(names, facts.get("FIRST THRU NODE", 0)))
    capacities = read_capacities(texts, file, lambda index: f"line {numbers[index]}")
    return assemble(tails, heads, capacities, tuple(names.tolist()), extras=Extras(zones=zones))
