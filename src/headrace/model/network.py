"""The immutable network: arcs as arrays, and the names of its nodes."""

from __future__ import annotations

import operator
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from headrace.errors import InputError, show
from headrace.exact.ids import Ids, check_count, node_ids
from headrace.exact.intake import exact_numbers, flat
from headrace.exact.numbers import Array, Kind, Numbers
from headrace.exact.series import FrameRows, rows_of, warn_if_unaligned
from headrace.model.hints import (
    EdgeFunction,
    Frame,
    IdsLike,
    IGraph,
    MatrixLike,
    NetworkXGraph,
    NumberLike,
    NumbersLike,
    SparseMatrix,
)
from headrace.model.rows import numbered
from headrace.pickling import public
from headrace.runtime.job import limited

PICKLE_VERSION = 1


class Supplies(NamedTuple):
    """Some nodes' indices, and what each sends out."""

    nodes: Array
    amounts: Numbers


class Extras(NamedTuple):
    """What a file or another library's graph says beyond the arcs."""

    zones: int = 0  # flow may start or end at the nodes before this index, but not pass through
    positions: Array | None = None  # by node: x and y, or NaN
    notes: tuple[str, ...] = ()  # what the reader assumed
    first_column: int | None = None  # from a matrix: the index of the node for that column
    labels: tuple[str, ...] | None = None  # by node
    costs: Numbers | None = None  # by arc
    lower: Numbers | None = None
    supplies: Supplies | None = None
    rows: FrameRows | None = None
    two_sided: bool = False  # the file is a tableau or an assignment, whose sides need not balance


_NO_EXTRAS = Extras()


@public
class Network:
    """Nodes joined by arcs with capacities. Immutable and picklable.

    Arc i runs from `tails[i]` to `heads[i]`; nodes are 0..n-1. Capacities are integers of any
    size, floats, Fractions or Decimals, and may be zero or infinite. Parallel arcs and loops are
    allowed. With `directed=False` an arc carries flow either way. The arrays are copied.

    >>> Network([0, 1], [1, 2], [5, 3])
    <Network: 3 nodes, 2 arcs, directed>
    """

    __slots__ = (
        "_capacities",
        "_directed",
        "_extras",
        "_heads",
        "_index",
        "_nodes",
        "_numbers",
        "_sink",
        "_source",
        "_tails",
    )

    def __init__(
        self,
        tails: IdsLike,
        heads: IdsLike,
        capacities: NumbersLike,
        *,
        num_nodes: int | None = None,
        directed: bool = True,
    ) -> None:
        near, far = flat(tails, "tails"), flat(heads, "heads")
        widths = flat(capacities, "capacities")
        if not len(near) == len(far) == len(widths):
            raise InputError(
                "tails, heads and capacities must have the same length, not "
                f"{len(near)}, {len(far)} and {len(widths)}"
            )
        check_count(len(near), "arcs")
        count = None if num_nodes is None else check_count(num_nodes, "nodes")
        tail_ids, tail_count = node_ids(near, "tail", count, f"num_nodes is {count}")
        head_ids, head_count = node_ids(far, "head", count, f"num_nodes is {count}")
        self._hold(tail_ids, head_ids, range(max(tail_count, head_count, count or 0)), directed)
        self._hold_numbers(exact_numbers(widths, self._name_capacity))
        if rows := rows_of(tails) or rows_of(heads) or rows_of(capacities):
            warn_if_unaligned(tails=tails, heads=heads, capacities=capacities)
            self._extras = Extras(rows=rows)

    @classmethod
    def from_edges(
        cls,
        rows: Iterable[tuple[Hashable, Hashable, NumberLike] | Sequence[Any]],
        *,
        nodes: Iterable[Hashable] = (),
        directed: bool = True,
        timeout: float | None = None,
    ) -> Network:
        """Build a network from (tail, head, capacity) rows, with any hashable names.

        Nodes are numbered as they first appear, those of `nodes` first. If every row has a fourth
        item, those are the `costs`.

        >>> Network.from_edges([("lake", "town", 4)], nodes=["mill"]).nodes
        ('mill', 'lake', 'town')
        """
        network = cls.__new__(cls)
        with limited(timeout):
            index, tails, heads, capacities, costs = numbered(rows, nodes)
            network._hold(tails, heads, tuple(index), directed)
            network._index = index
            network._hold_numbers(exact_numbers(capacities, network._name_capacity))
            if costs:
                fares = exact_numbers(
                    costs,
                    lambda i: f"the cost of {name_arc(network, i)}",
                    signed=True,
                    finite=False,
                )
                network._extras = Extras(costs=fares)
        return network

    @staticmethod
    def from_networkx(
        graph: NetworkXGraph,
        capacity: Hashable | EdgeFunction = "capacity",
        *,
        cost: Hashable | EdgeFunction | None = None,
        demand: Hashable = "demand",
        lower: Hashable | EdgeFunction | None = None,
        timeout: float | None = None,
    ) -> Network:
        """Convert any NetworkX graph. As there, an edge without the attribute is infinite.

        `capacity` may be a function of an edge's two nodes and its attributes, which leaves the
        edge out by returning None. `cost` and `lower` name the attributes of costs and of lower
        bounds, or are such functions; an edge without one has 0. Lower bounds under a usual name
        are found without it. The nodes' `demand` is read only with `cost`.
        """
        from headrace.interop.graphs import from_networkx

        with limited(timeout):
            return from_networkx(graph, capacity, cost, demand, lower)

    @staticmethod
    def from_scipy(matrix: SparseMatrix, *, directed: bool = True) -> Network:
        """Convert a square sparse matrix. Each stored entry (i, j) is an arc from i to j.

        With `directed=False`, each edge of a symmetric matrix counts once.
        """
        from headrace.formats.matrices import from_scipy

        return from_scipy(matrix, directed)

    @staticmethod
    def from_matrix(
        matrix: MatrixLike,
        *,
        nodes: Iterable[Hashable] | None = None,
        directed: bool = True,
        timeout: float | None = None,
    ) -> Network:
        """Convert a square array, nested lists, or a data frame with its nodes' names.

        Entry (i, j) is the capacity from i to j, and 0 is no arc. With `directed=False`, each
        edge of a symmetric matrix counts once.

        >>> Network.from_matrix([[0, 3], [3, 0]], nodes="ab", directed=False)
        <Network: 2 nodes, 1 arcs, undirected>
        """
        from headrace.formats.matrices import from_matrix
        from headrace.model.notes import Notes

        with limited(timeout):
            return from_matrix(matrix, nodes, directed, Notes())

    @staticmethod
    def from_igraph(
        graph: IGraph,
        capacity: str | NumbersLike | EdgeFunction | None = "capacity",
        *,
        timeout: float | None = None,
    ) -> Network:
        """Convert an igraph graph. `capacity` is an attribute, a sequence, a function as for
        NetworkX, or None for all 1.
        """
        from headrace.interop.graphs import from_igraph

        with limited(timeout):
            return from_igraph(graph, capacity)

    @staticmethod
    def from_table(
        table: Frame,
        *,
        tail: Hashable | None = None,
        head: Hashable | None = None,
        capacity: Hashable | None = None,
        default_capacity: NumberLike | None = None,
        directed: bool = True,
        cost: Hashable | None = None,
        lower: Hashable | None = None,
        no_limit: NumberLike | str | None = None,
        timeout: float | None = None,
    ) -> Network:
        """Convert a pandas, Polars or Arrow table, or a dict of columns, with a row an arc.

        Columns are found by their usual names unless their labels are given. A column such as
        Gephi's Type makes edges undirected, and a matrix goes to `from_matrix`. `cost` names the
        column for `costs`, and `lower` that for `lower_bounds`. A capacity that equals `no_limit`
        is infinite. A Series by arc, in any later call, is aligned to a pandas frame's index.
        """
        from headrace.formats.frames import from_table

        columns = {"tail": tail, "head": head, "capacity": capacity, "cost": cost, "lower": lower}
        others = {"default_capacity": default_capacity, "directed": directed, "no_limit": no_limit}
        with limited(timeout):
            return from_table(table, columns | others)

    def _hold(self, tails: Ids, heads: Ids, nodes: Sequence[Hashable], directed: bool) -> None:
        if not isinstance(directed, bool | np.bool_):
            raise InputError(f"directed must be True or False, not {show(repr(directed))}")
        self._tails, self._heads = frozen(tails), frozen(heads)
        self._nodes, self._extras = nodes, _NO_EXTRAS
        self._directed = bool(directed)
        self._source: Hashable | None = None
        self._sink: Hashable | None = None
        self._index: dict[Hashable, int] | None = None

    def _hold_numbers(self, numbers: Numbers) -> None:
        self._numbers = Numbers(frozen(numbers.values), *numbers[1:])
        self._capacities: Array | None = None

    def _name_capacity(self, arc: int) -> str:
        return f"the capacity of {name_arc(self, arc)}"

    @property
    def num_nodes(self) -> int:
        """How many nodes there are, isolated ones included."""
        return len(self._nodes)

    @property
    def num_arcs(self) -> int:
        """How many arcs there are."""
        return len(self._tails)

    @property
    def nodes(self) -> Sequence[Hashable]:
        """The names of the nodes, by index."""
        return self._nodes

    @property
    def tails(self) -> Ids:
        """The index in `nodes` of each arc's tail."""
        return self._tails

    @property
    def heads(self) -> Ids:
        """The index in `nodes` of each arc's head."""
        return self._heads

    @property
    def capacities(self) -> Array:
        """Each arc's capacity: int64, float64, or Python objects where neither will do."""
        if self._capacities is None:
            self._capacities = frozen(self._numbers.public())
        return self._capacities

    @property
    def directed(self) -> bool:
        """False if every arc carries flow either way."""
        return self._directed

    @property
    def source(self) -> Hashable | None:
        """The source that the network's file names, if any."""
        return self._source

    @property
    def sink(self) -> Hashable | None:
        """The sink that the network's file names, if any."""
        return self._sink

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed when the network was read, as sentences."""
        return self._extras.notes

    @property
    def labels(self) -> tuple[str, ...] | None:
        """The nodes' display names by index, if the file has any. A unique one names a terminal."""
        return self._extras.labels

    @property
    def costs(self) -> Array | None:
        """Each arc's cost, if it was read with costs. They are for `min_cost_flow`."""
        return None if (costs := self._extras.costs) is None else frozen(costs.public().copy())

    @property
    def lower_bounds(self) -> Array | None:
        """The least that each arc must carry, if the file says."""
        return None if (lower := self._extras.lower) is None else frozen(lower.public().copy())

    @property
    def supplies(self) -> Array | None:
        """By node index, what it sends out, if the file says. A demand is negative."""
        if (given := self._extras.supplies) is None:
            return None
        amounts = given.amounts.public()
        supplies = np.zeros(self.num_nodes, amounts.dtype)
        supplies[given.nodes] = amounts
        return frozen(supplies)

    def __repr__(self) -> str:
        way = "directed" if self._directed else "undirected"
        return f"<Network: {self.num_nodes:,} nodes, {self.num_arcs:,} arcs, {way}>"

    def __getstate__(self) -> dict[str, Any]:
        return {
            "version": PICKLE_VERSION,
            "tails": self._tails,
            "heads": self._heads,
            "values": self._numbers.values,
            "kind": self._numbers.kind.name,
            "denominator": self._numbers.denominator,
            "infinite": self._numbers.infinite,
            "nodes": self._nodes,
            "directed": self._directed,
            "source": self._source,
            "sink": self._sink,
            "extras": self._extras[:4],
            "labels": self._extras.labels,
            "costs": self._extras.costs and state_of(self._extras.costs),
            "lower": self._extras.lower and state_of(self._extras.lower),
            "supplies": (given := self._extras.supplies) and (given.nodes, state_of(given.amounts)),
            "rows": self._extras.rows and self._extras.rows.state(),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_pickle(state)
        self._hold(state["tails"], state["heads"], state["nodes"], state["directed"])
        self._hold_numbers(
            Numbers(state["values"], Kind[state["kind"]], state["denominator"], state["infinite"])
        )
        self._source, self._sink = state["source"], state["sink"]
        costs, lower, given = map(state.get, ("costs", "lower", "supplies"))
        self._extras = Extras(*state.get("extras", ()))._replace(
            labels=state.get("labels"),
            costs=costs and numbers_from(costs),
            lower=lower and numbers_from(lower),
            supplies=given and Supplies(given[0], numbers_from(given[1])),
            rows=(rows := state.get("rows")) and FrameRows(*rows),
        )


def assemble(
    tails: Ids,
    heads: Ids,
    numbers: Numbers,
    nodes: Sequence[Hashable],
    *,
    directed: bool = True,
    source: Hashable | None = None,
    sink: Hashable | None = None,
    extras: Extras = _NO_EXTRAS,
) -> Network:
    """Return a network that owns these arrays. The caller has checked them: kernels trust them.

    `nodes` is a range or a tuple; the arrays are contiguous; no capacity is negative.
    """
    network = Network.__new__(Network)
    network._hold(tails, heads, nodes, directed)
    network._hold_numbers(numbers)
    network._source, network._sink, network._extras = source, sink, extras
    return network


def remade(network: Network, **changes: Any) -> Network:
    """Return a network with some of the arguments of `assemble` changed."""
    names = ("tails", "heads", "numbers", "nodes", "directed", "source", "sink", "extras")
    return assemble(**{name: getattr(network, f"_{name}") for name in names} | changes)


def with_arcs(network: Network, arcs: Array, **changes: Any) -> Network:
    """Return a network of these arcs, with all that is by arc. The changes are as for `remade`."""
    extras = network._extras
    own = {
        "tails": network.tails[arcs],
        "heads": network.heads[arcs],
        "numbers": network._numbers.select(arcs),
        "extras": extras._replace(
            costs=extras.costs and extras.costs.select(arcs),
            lower=extras.lower and extras.lower.select(arcs),
            rows=extras.rows and extras.rows.select(arcs),
        ),
    }
    return remade(network, **own | changes)


def with_unit_capacities(network: Network) -> Network:
    """Return the network with every capacity 1."""
    return remade(network, numbers=Numbers(np.ones(network.num_arcs, np.int64), Kind.INT))


def extras_of(network: Network) -> Extras:
    """Return what the network holds beyond its arcs."""
    return network._extras


def own_lower_bounds(network: Network) -> Numbers | None:
    """Return the lower bounds that the network was read with, unless they are all 0."""
    lower = network._extras.lower
    return lower if lower is not None and lower.values.any() else None


def numbers_of(network: Network) -> Numbers:
    """Return the exact capacities."""
    return network._numbers


def find_node(network: Network, name: Any) -> int | None:
    """Return the index of the node of this name, or None."""
    nodes = network.nodes
    try:
        if isinstance(nodes, range):
            return nodes.index(operator.index(name))
        if network._index is None:
            network._index = {node: index for index, node in enumerate(nodes)}
        return network._index.get(name)
    except (TypeError, ValueError):
        return None


def node_names(network: Network, indices: Array) -> list[Hashable]:
    """Return the names of the nodes at these indices."""
    nodes = network.nodes
    if isinstance(nodes, range):
        return (indices.astype(np.int64) + nodes.start).tolist()
    return [nodes[index] for index in indices.tolist()]


def name_arc(network: Network, arc: int) -> str:
    """Return an arc as an error message names it."""
    tail, head = network.nodes[network.tails[arc]], network.nodes[network.heads[arc]]
    return f"arc {arc} ({show(tail)} -> {show(head)})"


def frozen(array: Array) -> Array:
    """Return a read-only view that cannot be made writeable."""
    if not array.flags.aligned:  # as one unpickled from a message's buffer can be
        array = array.copy()
    array.setflags(write=False)
    return array.view()


def state_of(numbers: Numbers) -> tuple[Any, ...]:
    """Return numbers as a pickle holds them."""
    return numbers.values, numbers.kind.name, numbers.denominator, numbers.infinite


def numbers_from(state: tuple[Any, ...]) -> Numbers:
    """Undo `state_of`."""
    return Numbers(frozen(state[0]), Kind[state[1]], *state[2:])


def check_pickle(state: dict[str, Any]) -> None:
    """Refuse a pickle whose layout this release cannot know."""
    if state["version"] > PICKLE_VERSION:
        raise InputError("this pickle was written by a later release of Headrace: upgrade")
