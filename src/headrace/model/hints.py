"""The types of the public API's arguments. Other libraries' objects are known by their methods."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import IO, Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from headrace.exact.numbers import Number

NumberLike = Number | np.integer[Any] | np.floating[Any]
NumbersLike = ArrayLike | Iterable[NumberLike]
IdsLike = ArrayLike | Iterable[int]
Terminal = Hashable | Iterable[Hashable]  # a node, or a list or set of them
ByNode = Mapping[Any, NumberLike] | NumbersLike | NumberLike  # by name, by index, or one for all
ByArc = Mapping[int, NumberLike] | NumbersLike | NumberLike
EdgeFunction = Callable[[Any, Any, Any], NumberLike | None]  # of tail, head and attributes
Path = str | bytes | os.PathLike[str] | os.PathLike[bytes]
File = Path | IO[bytes]


class SparseMatrix(Protocol):
    """One of SciPy's."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    def tocoo(self) -> Any: ...


class NetworkXGraph(Protocol):
    """Any of NetworkX's four kinds."""

    def adjacency(self) -> Any: ...


class IGraph(Protocol):
    """An `igraph.Graph`."""

    def get_edgelist(self) -> Any: ...


class Frame(Protocol):
    """A pandas, Polars or Arrow table, or a dict of columns."""

    def __getitem__(self, label: Any, /) -> Any: ...


MatrixLike = ArrayLike | Iterable[Iterable[NumberLike | None]] | Frame | SparseMatrix
PairCosts = MatrixLike | Mapping[Any, Any] | Iterable[tuple[Hashable, Hashable, NumberLike | None]]


class Executor(Protocol):
    """A `concurrent.futures` executor, or a `dask.distributed.Client`."""

    def submit(self, function: Any, /, *args: Any) -> Any: ...
