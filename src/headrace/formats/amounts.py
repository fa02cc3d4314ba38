"""Make a network from rows of edges and their amounts, whatever kind of table or graph had them."""

from __future__ import annotations

import sys
from collections.abc import Callable, Hashable, Sequence
from functools import reduce
from typing import Any

import numpy as np

from headrace.errors import InputError, show, show_some
from headrace.exact.ids import Ids
from headrace.exact.numbers import Array, Kind, Numbers, concatenate, narrow, sums_by, widened
from headrace.formats.direction import as_stated
from headrace.formats.numerals import parse_numeral
from headrace.formats.options import Options, flag
from headrace.formats.reading import Input
from headrace.formats.reverse import both_ways
from headrace.model.bounds import checked_bounds
from headrace.model.network import (
    Extras,
    Network,
    Supplies,
    assemble,
    extras_of,
    name_arc,
    numbers_of,
    own_lower_bounds,
)
from headrace.model.notes import Notes
from headrace.model.terminals import Terminals

# The kinds of amount that a row can have. The last two are pgRouting's, for the opposite arc.
NOUNS = {
    "capacity": "capacity",
    "cost": "cost",
    "lower": "lower bound",
    "reverse_capacity": "reverse capacity",
    "reverse_cost": "reverse cost",
}
Amounts = dict[str, Numbers]  # by kind, a number for each row; any may be negative or infinite

_NO_EXTRAS = Extras()
_MOST_DIGITS = 400  # of a mark for no limit


def no_limit_advice(mark: object) -> str:
    """Return the end of a message that refuses a capacity."""
    return f"; if that means no limit, give no_limit (--no-limit={show(mark)})"


def with_no_limit(numbers: Numbers, mark: str | None) -> Numbers:
    """Return capacities with infinity for each that equals the mark, if that is a number."""
    try:
        numeral = None if mark is None else parse_numeral(mark, _MOST_DIGITS)
    except InputError:
        return numbers
    if numeral is None:
        return numbers
    if numbers.values.dtype == np.float64:
        marked = numbers.values == float(numeral.exact())
    else:
        count = numeral.exact() * numbers.denominator
        marked = numbers.values.astype(object if abs(count) >= 2**63 else numbers.values.dtype)
        marked = (marked == count.numerator) & (count.denominator == 1)
    if not marked.any():
        return numbers
    infinite = marked if numbers.infinite is None else marked | numbers.infinite
    return numbers._replace(values=np.where(marked, 0, numbers.values), infinite=infinite)


def network_of_rows(
    tails: Ids,
    heads: Ids,
    nodes: Sequence[Hashable],
    amounts: Amounts,
    options: Options,
    notes: Notes,
    name: Callable[[str, int], str],
    *,
    two_way: Array | None = None,
    extras: Extras = _NO_EXTRAS,
    subject: str = "the table has",
) -> Network:
    """Return the network. `name(kind, row)` is an amount in an error.

    `two_way` marks the rows that are undirected.
    """
    amounts = _with_capacities(dict(amounts), len(tails), options, notes, subject)
    paired = any(kind.startswith("reverse") for kind in amounts)
    for kind in ("capacity", "lower"):
        numbers = amounts.get(kind)
        if numbers and not (kind == "capacity" and paired) and (wrong := numbers.values < 0).any():
            shown = numbers.entry(row := int(wrong.argmax()))
            advice = no_limit_advice(shown)
            raise InputError(f"{name(kind, row)} is negative ({show(shown)}){advice}")
    if (lower := amounts.get("lower")) and lower.infinite is not None:
        raise InputError(f"{name('lower', int(lower.infinite.argmax()))} is infinite")
    if paired:
        rows, back, amounts = both_ways(amounts, name, notes)
        tails, heads = (
            np.where(back, b[rows], a[rows]) for a, b in ((tails, heads), (heads, tails))
        )
        two_way = None if two_way is None else two_way[rows]
        extras = extras._replace(rows=extras.rows and extras.rows.select(rows))
    extras = extras._replace(costs=amounts.get("cost"), lower=amounts.get("lower"))
    network = assemble(tails, heads, amounts["capacity"], nodes, extras=extras)
    _check_lower_bounds(network, two_way, options)
    _note_loops(network, options, notes)
    return network if two_way is None else as_stated(network, two_way, options.directed, notes)


def network_in_file(
    file: Input,
    tails: Ids,
    heads: Ids,
    nodes: Sequence[Hashable],
    amounts: Amounts,
    options: Options,
    name: Callable[[str, int], str],
    **keywords: Any,
) -> Network:
    """As `network_of_rows`, with errors that name the file."""
    try:
        return network_of_rows(tails, heads, nodes, amounts, options, file.notes, name, **keywords)
    except InputError as error:
        raise file.error(str(error)) from None


def net_supplies(
    parts: Sequence[tuple[Array, Numbers, str]], names: Sequence[Hashable], notes: Notes
) -> Supplies:
    """Return what each node sends out, given lists of nodes with their amounts and role."""
    given = {
        role: np.concatenate(
            [np.empty(0, np.int64), *(at[own.values != 0] for at, own, r in parts if r == role)]
        )
        for role in ("supply", "demand")
    }
    negative = sum(int((own.values < 0).sum()) for _, own, role in parts if role == "demand")
    if len(given["supply"]) and negative:
        if negative == len(given["demand"]):
            raise InputError(
                "the demands are negative, which would make them supplies: write them as positive, "
                "or give supplies alone"
            )
        notes.doubt("a negative demand is taken as a supply")
    if len(both := np.intersect1d(given["supply"], given["demand"])):
        shown = show_some([names[node] for node in both])
        notes.doubt(f"a node with a supply and a demand sends out the difference: {shown}")
    signed = []
    for _, amounts, role in parts:
        whole = amounts.as_integers()
        signed.append(
            whole._replace(values=-widened(whole.values, 0)) if role == "demand" else whole
        )
    every = reduce(concatenate, signed)
    nodes, places = np.unique(np.concatenate([part[0] for part in parts]), return_inverse=True)
    return Supplies(nodes, every._replace(values=sums_by(places, every.values, len(nodes))))


def _with_capacities(
    amounts: Amounts, count: int, options: Options, notes: Notes, subject: str
) -> Amounts:
    """Apply the mark for no limit, to either bound. Give every row a capacity if none has one."""
    unbounded = None  # which lower bounds are marked
    if (lower := amounts.get("lower")) and lower.infinite is None:
        lower = with_no_limit(lower, options.no_limit)
        amounts["lower"], unbounded = lower._replace(infinite=None), lower.infinite
    if "capacity" in amounts:
        for kind in {"capacity", "reverse_capacity"} & amounts.keys():
            amounts[kind] = with_no_limit(amounts[kind], options.no_limit)
    else:
        priced = "cost" in amounts
        usual = options.default_capacity or ("inf" if priced else "1")
        amounts["capacity"] = _one_number(usual).select(np.zeros(count, np.int8))
        if not options.unit_capacities and not options.default_capacity:
            notes.assume(f"{subject} no capacities, so each is {'infinite' if priced else 1}")
    if options.no_limit is not None and amounts["capacity"].infinite is None and unbounded is None:
        notes.assume(f"no capacity is {show(options.no_limit)}, the mark for no limit")
    return amounts


def _one_number(text: str) -> Numbers:
    """The text is one that `checked_options` made."""
    if (numeral := parse_numeral(text, sys.maxsize)) is None:
        return Numbers(np.zeros(1, np.int64), Kind.INT, 1, np.ones(1, bool))
    top, bottom = numeral.exact().as_integer_ratio()
    kind = Kind.DECIMAL if numeral.kind is Kind.FLOAT and max(top, bottom) >> 1000 else numeral.kind
    return Numbers(narrow(np.array([top], object)), kind, bottom)


def _check_lower_bounds(network: Network, two_way: Array | None, options: Options) -> None:
    if (lower := own_lower_bounds(network)) is None:
        return
    way_out = f"; if they are no lower bounds, set {flag('lower')} to ''" * (options.lower is None)
    undirected = options.directed is False or (
        options.directed is None and two_way is not None and two_way
    )
    if (stuck := (lower.values != 0) & undirected).any():
        arc = name_arc(network, int(stuck.argmax()))
        raise InputError(f"{arc} is undirected, but a lower bound asks for flow one way{way_out}")
    try:
        checked_bounds(network, Terminals((), ()))
    except InputError as error:
        raise InputError(f"{error}{way_out}") from None


def _note_loops(network: Network, options: Options, notes: Notes) -> None:
    """With costs, a row from a node to itself suggests two sides that use the same names."""
    if (costs := extras_of(network).costs) is None or options.unit_capacities:
        return
    loops = network.tails == network.heads
    numbers = numbers_of(network)
    loops &= (numbers.values != 0) | (False if numbers.infinite is None else numbers.infinite)
    if count := int(np.count_nonzero(loops & (costs.values >= 0))):
        node = show(network.nodes[network.tails[loops.argmax()]])
        notes.doubt(
            f"{count:,} {'rows lead' if count > 1 else 'row leads'} from a node to itself, such as "
            f"{node} -> {node}; if tails and heads are two sets, use transport or assign, or give "
            "them different names"
        )
