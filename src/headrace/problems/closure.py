"""The closed set of greatest weight, as a minimum cut (Picard 1976)."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from headrace.errors import InputError, show, warn
from headrace.exact.ids import node_ids
from headrace.exact.intake import exact_numbers, flat
from headrace.exact.numbers import Array, Number, Numbers, report
from headrace.exact.series import is_numbered_in_order, rows_of, warn_if_unaligned
from headrace.model.hints import IdsLike, NumbersLike
from headrace.model.network import Network, frozen
from headrace.model.terminals import Terminals
from headrace.pickling import public
from headrace.runtime.job import Job, ProgressCallback
from headrace.solve.plain import cut_of, flow_of, with_surplus


@public
class Closure:
    """The smallest of the closed sets of greatest weight.

    Attributes:
        value: That weight, in the type of the weights.
        mask: By item: True if it is taken.
    """

    _timeout: float | None = None  # of the call that found it, which holds for `flows` too

    def __init__(self, value: Number, mask: Array, network: Network, terminals: Terminals) -> None:
        self.value, self.mask = value, frozen(mask)
        self._network, self._terminals = network, terminals

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_terminals": tuple(self._terminals)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _terminals=Terminals(*state["_terminals"]))

    @cached_property
    def flows(self) -> Array:
        """The proof: by requirement, an amount of weight moved from its tail to its head.

        Such moves can only raise a closed set's weight, and after them all the positive weights
        add up to `value`.
        """
        with Job(self._timeout) as job:
            flows = flow_of(self._network, self._terminals, job).flows
        return flows[: len(flows) - len(self.mask)]

    def __repr__(self) -> str:
        taken = np.count_nonzero(self.mask)
        return f"<Closure: value {show(self.value)}, {taken:,} of {len(self.mask):,} items>"


def max_closure(
    weights: NumbersLike,
    tails: IdsLike,
    heads: IdsLike,
    *,
    timeout: float | None = None,
    progress: ProgressCallback | None = None,
    threads: int | None = None,
) -> Closure:
    """Return the items of greatest total weight, where taking `tails[i]` requires `heads[i]`.

    >>> pit = max_closure([5, -2, -2, 1], [0, 0, 3], [1, 2, 0])
    >>> pit.value, pit.mask.tolist()
    (2, [True, True, True, True])
    """
    with Job(timeout, progress, threads) as job:
        warn_if_unaligned(tails=tails, heads=heads)
        if (rows := rows_of(weights)) and not is_numbered_in_order(rows.labels):
            warn("weights is taken by position, which tails and heads count, and not by its index")
        numbers = exact_numbers(
            flat(weights, "weights"), lambda item: f"the weight of item {item}", signed=True
        )
        near, far, count = flat(tails, "tails"), flat(heads, "heads"), len(numbers.values)
        if len(near) != len(far):
            raise InputError(
                f"tails and heads must have the same length, not {len(near)} and {len(far)}"
            )
        tail_ids, head_ids = (
            node_ids(given, end, count, f"there are {count} weights")[0]
            for given, end in ((near, "tail"), (far, "head"))
        )
        nothing = np.zeros(len(near), numbers.values.dtype)
        required = Numbers(nothing, numbers.kind, numbers.denominator, np.ones(len(near), bool))
        network, terminals = with_surplus(tail_ids, head_ids, required, numbers.values)
        mask = cut_of(network, terminals, job).mask[:count]
        value = report(numbers.select(np.flatnonzero(mask)).total(), numbers.kind)
    found = Closure(value, mask, network, terminals)
    found._timeout = timeout
    return found
