"""A maximum flow."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from headrace.errors import HeadraceError, InputError, VerificationError, show
from headrace.exact.numbers import Array, Kind, Number, Numbers, report
from headrace.exact.round_flows import Correction, RoundFlows
from headrace.model.bounds import Bounds
from headrace.model.hints import Path
from headrace.model.network import PICKLE_VERSION, Network, check_pickle, frozen
from headrace.model.terminals import Terminals
from headrace.pickling import public
from headrace.results.arc_form import ArcForm
from headrace.results.certificate.check import check_flow
from headrace.results.cut import Cut
from headrace.results.decompose import decompose
from headrace.runtime.job import Job, current_job, limited

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from networkx import DiGraph

    from headrace.results.all_cuts import AllCuts


class Unrounded(NamedTuple):
    """A flow before it is put in the user's type."""

    value: Fraction
    amounts: RoundFlows  # over the denominator
    denominator: int
    kind: Kind


@public
class Flow:
    """A flow that is maximum, unless `limit` stopped it or it meets supplies.

    It has no cycles, but for those that lower bounds force.

    Attributes:
        value: An int, float, Fraction or Decimal, as the capacities are. A float is the exact
            value rounded once.
        algorithm: The name of what ran.
        stats: That algorithm's operation counts.
    """

    def __init__(
        self,
        network: Network,
        terminals: Terminals,
        exact: Unrounded,
        cut: Cut | None,
        algorithm: str,
        stats: dict[str, int],
        bounds: Bounds | None = None,
    ) -> None:
        self._network = network
        self._bounds = bounds
        self._terminals = terminals
        self._unrounded = exact
        self._cut = cut
        self._cuts: AllCuts | None = None
        self.value: Number = report(exact.value, exact.kind)
        self.algorithm = algorithm
        self.stats = stats

    @cached_property
    def flows(self) -> Array:
        """The flow on each arc, in input order. Undirected: positive means tail to head."""
        return frozen(
            self._unrounded.amounts.public(self._unrounded.kind, self._unrounded.denominator)
        )

    @property
    def cut(self) -> Cut:
        """The minimum cut, with the smallest source side, that proves the flow maximum."""
        if self._meets_supplies:
            raise HeadraceError(
                "this flow has no cut: it meets supplies, and has no source or sink"
            )
        if self._cut is None:
            raise HeadraceError(
                f"this flow has no cut: it stopped at its limit of {show(self.value)}, "
                "short of the maximum"
            )
        return self._cut

    @property
    def _meets_supplies(self) -> bool:
        return self._bounds is not None and self._bounds.supplied is not None

    def _all_cuts(self) -> AllCuts:
        from headrace.results.all_cuts import AllCuts

        self._cuts = self._cuts or AllCuts(self)
        return self._cuts

    def arcs_in_some_cut(self, *, timeout: float | None = None) -> Array:
        """Return the arcs that cross at least one minimum cut: narrowing any lowers the flow."""
        with _job(timeout):
            return self._all_cuts().in_some()

    def arcs_in_every_cut(self, *, timeout: float | None = None) -> Array:
        """Return the arcs that cross every minimum cut."""
        with _job(timeout):
            return self._all_cuts().in_every()

    def arcs_to_widen(self, *, timeout: float | None = None) -> Array:
        """Return the arcs whose widening alone raises the flow, which are those in every cut."""
        return self.arcs_in_every_cut(timeout=timeout)

    def min_cuts(
        self, *, distinct: Literal["sides", "arcs"] = "sides", timeout: float | None = None
    ) -> Iterator[Cut]:
        """Yield the minimum cuts one by one; there can be exponentially many.

        With `distinct="arcs"`, yield just one of those that cross the same arcs with flow.
        `timeout` is for all of them, from this call on.
        """
        if not isinstance(distinct, str) or distinct not in ("sides", "arcs"):
            raise InputError(f"distinct must be 'sides' or 'arcs', not {show(repr(distinct))}")
        with _job(timeout) as job:
            return self._all_cuts().each(distinct == "arcs", job)

    def paths(self, *, timeout: float | None = None) -> list[tuple[list[Hashable], Number]]:
        """Return (nodes, amount) pairs that add up to the flow.

        Each runs from a source to a sink, unless lower bounds force it the other way or round.
        """
        with _job(timeout):
            return decompose(self._network, exact_flows(self))

    def verify(self, *, timeout: float | None = None) -> None:
        """Raise VerificationError unless the flow is feasible and maximum, in exact arithmetic."""
        with _job(timeout):
            value = self._proven_value()
        for claimed in (self.value, self.value if self._cut is None else self._cut.value):
            if claimed != (found := report(value, self._unrounded.kind)):
                raise VerificationError(f"the arcs carry {show(found)}, not {show(claimed)}")

    def _proven_value(self) -> Fraction:
        flows = exact_flows(self)
        if self._bounds is None:
            return check_flow(self._network, self._terminals, flows).value
        form = ArcForm(self._network, self._terminals, self._bounds)
        proof = check_flow(form.network, form.terminals, form.lift(flows.values), form.floors)
        return proof.value / flows.denominator

    def plot(
        self, path: Path | None = None, *, positions: Mapping[Any, Iterable[float]] | None = None
    ) -> Figure:
        """Return a Matplotlib figure of the flow and its cut, and save it if there is a `path`.

        `positions` maps nodes to (x, y). With coordinates, up to 100,000 arcs are drawn as a map;
        without, a large network is shown by its cut's surroundings.
        """
        from headrace.views.plot import plot

        return plot(self, path, positions)

    def to_table(self, library: Literal["pandas", "polars", "arrow", "dict"] = "pandas") -> Any:
        """Return a "pandas", "polars" or "arrow" table, or a "dict" of columns, with a row an
        arc: tail, head, capacity, flow and in_cut.
        """
        from headrace.formats.frames import to_table

        return to_table(self, library)

    def to_networkx(self, *, timeout: float | None = None) -> DiGraph:
        """Return a directed NetworkX graph of those rows. Its nodes have `source_side`."""
        from headrace.interop.graphs import to_networkx

        with limited(timeout):
            return to_networkx(self)

    def _repr_html_(self) -> str:
        from headrace.views.notebook import as_html

        return as_html(self)

    def __repr__(self) -> str:
        stopped = ", stopped at its limit" * (self._cut is None and not self._meets_supplies)
        return f"<Flow: value {show(self.value)}{stopped}, by {self.algorithm}>"

    def __getstate__(self) -> dict[str, Any]:
        value, (counts, unit, corrections), denominator, kind = self._unrounded
        return {
            "version": PICKLE_VERSION,
            "network": self._network,
            "terminals": tuple(self._terminals),
            "value": value.as_integer_ratio(),
            "amounts": (counts, unit, [tuple(correction) for correction in corrections]),
            "denominator": denominator,
            "kind": kind.name,
            "cut": self._cut,
            "algorithm": self.algorithm,
            "stats": self.stats,
            "bounds": self._bounds and tuple(self._bounds),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_pickle(state)
        counts, unit, corrections = state["amounts"]
        amounts = RoundFlows(counts, unit, tuple(Correction(*parts) for parts in corrections))
        exact = Unrounded(
            Fraction(*state["value"]), amounts, state["denominator"], Kind[state["kind"]]
        )
        bounds = Bounds(*state["bounds"]) if state.get("bounds") else None
        rest = (state["cut"], state["algorithm"], state["stats"], bounds)
        Flow.__init__(self, state["network"], Terminals(*state["terminals"]), exact, *rest)


@contextmanager
def _job(timeout: float | None) -> Iterator[Job]:
    """Without a timeout of its own, a query is part of any job that asks it."""
    if timeout is None:
        yield current_job()
        return
    with Job(timeout) as job:
        job.stage("examining the flow")
        yield job


def exact_flows(flow: Flow) -> Numbers:
    """Return the arcs' flows before any rounding."""
    return flow._unrounded.amounts.exact(flow._unrounded.kind, flow._unrounded.denominator)


def exact_value(flow: Flow) -> Fraction:
    """Return the value before any rounding."""
    return flow._unrounded.value
