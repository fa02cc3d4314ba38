"""Maximum bipartite matching, with the vertex cover that proves it (König's theorem)."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from headrace.errors import InputError, show
from headrace.exact.ids import Ids, check_count
from headrace.exact.intake import flat
from headrace.exact.missing import missing_in
from headrace.exact.numbers import Array
from headrace.exact.series import warn_if_unaligned
from headrace.model.hints import SparseMatrix
from headrace.model.network import frozen
from headrace.pickling import public
from headrace.polling import polled
from headrace.problems.matching.by_flow import Matched, match_edges
from headrace.problems.matching.by_rows import match_rows
from headrace.runtime.job import Job, ProgressCallback

_IDS_PER_EDGE = 4  # integer names up to this many an edge serve as ids
_FEW_IDS = 1024


class Cover(NamedTuple):
    """Nodes of each side, which between them touch every edge."""

    left: set[Hashable]
    right: set[Hashable]


class _Ends(NamedTuple):
    """One side's end of each edge."""

    ids: Ids
    names: Array  # by id


@public
class Matching:
    """A largest set of edges that share no node.

    Attributes:
        size: How many edges that is.
        edges: Their positions in the input, in order.
    """

    def __init__(self, matched: Matched) -> None:
        self._matched = matched
        self.edges = frozen(matched.edges)
        self.size = len(matched.edges)

    def __getstate__(self) -> dict[str, Any]:
        return {"_matched": tuple(self._matched)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Matching.__init__(self, Matched(*state["_matched"]))

    @cached_property
    def pairs(self) -> list[tuple[Hashable, Hashable]]:
        """The matched (left, right) nodes."""
        return list(zip(self._matched.left.tolist(), self._matched.right.tolist(), strict=True))

    @cached_property
    def cover(self) -> Cover:
        """`size` nodes that touch every edge, so that no matching is larger."""
        _, left, right, by_right = self._matched
        return Cover(set(left[~by_right].tolist()), set(right[by_right].tolist()))

    def __repr__(self) -> str:
        return f"<Matching: size {self.size:,}>"


def bipartite_matching(
    left: Iterable[Hashable] | Mapping[Any, Iterable[Hashable]] | SparseMatrix,
    right: Iterable[Hashable] | None = None,
    *,
    timeout: float | None = None,
    progress: ProgressCallback | None = None,
    threads: int | None = None,
) -> Matching:
    """Return a maximum matching. Edge i joins `left[i]` to `right[i]`.

    Names are any hashable values, and each side has its own. Or give one dict, from each left
    node to those that it may take; or one sparse matrix, whose stored entries join rows to columns.

    >>> jobs = bipartite_matching(["Ana", "Ana", "Bo"], ["weld", "paint", "weld"])
    >>> jobs.size, jobs.pairs
    (2, [('Ana', 'paint'), ('Bo', 'weld')])
    """
    with Job(timeout, progress, threads) as job:
        warn_if_unaligned(left=left, right=right)
        if right is None and isinstance(left, Mapping):
            left, right = _edges_of(left)
        elif right is None:
            if matched := _match_in_place(matrix := _checked_matrix(left), job):
                return Matching(matched)
            entries = matrix.tocoo()
            left, right = entries.row, entries.col
        one, other = _numbered(left, "left"), _numbered(right, "right")
        if len(one.ids) != len(other.ids):
            raise InputError(
                f"left and right must have the same length, not {len(one.ids)} and {len(other.ids)}"
            )
        matched = match_edges(one.ids, other.ids, len(one.names), len(other.names), job)
        return Matching(
            matched._replace(left=one.names[matched.left], right=other.names[matched.right])
        )


def _edges_of(choices: Mapping[Any, Any]) -> tuple[list[Hashable], list[Hashable]]:
    """A set's order changes from run to run, so it is sorted."""
    left: list[Hashable] = []
    right: list[Hashable] = []
    for node, near in polled(choices.items()):
        if isinstance(near, str | bytes) or not isinstance(near, Iterable):
            raise InputError(
                f"{show(node)} must have a set or list of names, not {show(repr(near))}"
            )
        right += sorted(near, key=repr) if isinstance(near, Set) else near
        left += [node] * (len(right) - len(left))
    return left, right


def _checked_matrix(matrix: Any) -> Any:
    if len(getattr(matrix, "shape", ())) != 2 or not hasattr(matrix, "tocoo"):
        raise InputError(
            "give two sequences with an entry an edge, a dict of sets, or a two-dimensional sparse "
            f"matrix; not one {type(matrix).__name__}"
        )
    return matrix


def _match_in_place(matrix: Any, job: Job) -> Matched | None:
    if getattr(matrix, "format", None) != "csr":
        return None
    kind = np.int32 if matrix.indptr.dtype == matrix.indices.dtype == np.int32 else np.int64
    first, column = (np.require(a, kind, ["C", "A"]) for a in (matrix.indptr, matrix.indices))
    column, columns = column[: check_count(first[-1], "edges")], matrix.shape[1]
    ordered = first[0] == 0 and first[-1] == len(column) and (first[:-1] <= first[1:]).all()
    if not ordered or (len(column) and not 0 <= column.min() <= column.max() < columns):
        raise InputError("the matrix is damaged: its indices are out of order or out of range")
    return match_rows(first, column, columns, job)


def _numbered(given: Any, side: str) -> _Ends:
    items: Array | Sequence[Any] = flat(given, side)
    if not isinstance(items, np.ndarray) and set(map(type, items)) <= {int}:
        items = np.array(items, np.int64 if max(map(abs, items), default=0) < 2**63 else object)
    if isinstance(items, np.ndarray) and items.dtype.kind in "iu":
        count = int(items.max(initial=0)) + 1
        if items.min(initial=0) == 0 and count <= _IDS_PER_EDGE * len(items) + _FEW_IDS:
            return _Ends(items.astype(np.int32), np.arange(count, dtype=np.int64))
        names, places = np.unique(items, return_inverse=True)
        return _Ends(places.astype(np.int32), names)
    if isinstance(items, np.ndarray):
        items = list(items) if items.dtype.kind in "mM" else items.tolist()
    try:
        index = {name: place for place, name in polled(enumerate(dict.fromkeys(polled(items))))}
    except TypeError as error:
        raise InputError(f"the names in {side} must be hashable: {error}") from None
    ids = np.fromiter(map(index.__getitem__, polled(items)), np.int32, len(items))
    names = np.fromiter(index, object, len(index))
    if (gaps := missing_in(names)).any():
        raise InputError(f"{side}[{np.argmax(gaps[ids])}] is missing ({show(names[gaps][0])})")
    return _Ends(ids, names)
