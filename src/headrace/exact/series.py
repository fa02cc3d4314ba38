"""The labels of pandas' rows, which need not be their positions. This imports no pandas."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from headrace.errors import warn
from headrace.exact.numbers import Array

# In the `attrs` of a result's table and of its columns: their labels are the indices of arcs.
BY_ARC = "headrace_by_arc"
_SAMPLE = 1000


class FrameRows(NamedTuple):
    """The rows of the frame that a network was made from."""

    labels: Any  # its index; from a pickle, a range or an array
    of_arc: Array | None = None  # each arc's position among them, unless that is its own
    samples: dict[Any, Array] | None = None  # by title: some values of each column of numbers

    def select(self, arcs: Array) -> FrameRows:
        """Return the rows for a network of these arcs."""
        return self._replace(of_arc=arcs if self.of_arc is None else self.of_arc[arcs])

    def labels_of(self, arcs: Array) -> Any:
        """Return the label of each of these arcs."""
        rows = arcs if self.of_arc is None else self.of_arc[arcs]
        return np.asarray(self.labels)[rows]

    def places_in(self, index: Any) -> Array | None:
        """Return each row's position in another index, or -1; None if a repeat leaves that open."""
        own = self._as_index()
        if own.equals(index):
            return np.arange(len(own), dtype=np.int64)
        if not (own.is_unique and index.is_unique):
            return None
        if own.nlevels != index.nlevels:
            return np.full(len(own), -1, np.int64)
        return index.get_indexer(own)

    def is_own_column(self, series: Any, places: Array) -> bool:
        """Return whether a Series is a column of the frame, with its rows at these places."""
        if self.samples is None or (sample := self.samples.get(series.name)) is None:
            return False
        found = np.asarray(series.iloc[places[_sampled(len(places))]])
        return found.dtype.kind in "iuf" and np.array_equal(found, sample, equal_nan=True)

    def by_arc(self, places: Array, first_only: bool = False) -> Array:
        """Return the places by arc, given them by row. A row's second arc may be given -1."""
        if self.of_arc is None:
            return places
        places = places[self.of_arc]
        if first_only:
            later = np.ones(len(places), bool)
            later[np.unique(self.of_arc, return_index=True)[1]] = False
            places[later] = -1
        return places

    def _as_index(self) -> Any:
        import pandas  # the user has given a Series

        if hasattr(self.labels, "is_unique"):
            return self.labels
        listed = isinstance(self.labels, np.ndarray) and self.labels.dtype == object
        return pandas.Index(self.labels.tolist() if listed else self.labels)

    def state(self) -> tuple[Any, ...]:
        """Return it for a pickle that loads without pandas."""
        labels = self.labels
        if hasattr(labels, "step"):
            return range(labels.start, labels.stop, labels.step), *self[1:]
        return np.asarray(labels), *self[1:]


def is_pandas(given: Any) -> bool:
    """Return whether this is a Series or a DataFrame."""
    return hasattr(given, "iloc")


def rows_of(given: Any) -> FrameRows | None:
    """Return the rows of a Series or a DataFrame, and None for anything else."""
    if not is_pandas(given):
        return None
    if given.ndim == 1:
        return FrameRows(given.index)
    sample = given.iloc[_sampled(len(given))]
    columns = ((title, np.array(column)) for title, column in sample.items())
    return FrameRows(given.index, None, {t: c for t, c in columns if c.dtype.kind in "iuf"})


def _sampled(count: int) -> slice:
    return slice(None, None, count // _SAMPLE + 1)


def is_numbered_in_order(index: Any) -> bool:
    """Return whether the labels of an index are its positions."""
    whole = getattr(index, "nlevels", 1) == 1 and np.asarray(index).dtype.kind in "iu"
    in_order = whole and np.array_equal(index, np.arange(len(index), dtype=np.int64))
    return in_order or not len(index)


def warn_if_unaligned(**columns: Any) -> None:
    """Warn where Series that are paired by position have their rows in different orders."""
    series = [(name, given.index) for name, given in columns.items() if is_pandas(given)]
    for name, index in series[1:]:
        first, own = series[0]
        alike = len(index) == len(own) and index.nlevels == own.nlevels
        if alike and not index.equals(own) and index.isin(own).all():
            warn(f"{name} and {first} are paired by position, but their indexes differ in order")
