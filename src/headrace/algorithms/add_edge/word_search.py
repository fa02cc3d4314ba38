"""Current edges from two bit matrices, searched a word at a time.

Cheriyan, Hagerup and Mehlhorn 1996, Theorem 6.1 and Lemma 8.2. The nodes are cut into blocks, with
a bit for each. Row v of r' marks the heads of v's residual arcs, and row k of H' the nodes of label
k, so the AND of two words shows all of v's eligible arcs into a block. A pointer z[v] passes over
v's words once for each label.

Both matrices take O(n + m) words. r' keeps only the words in which a node has a neighbour. H' has
as many rows as fit, and label k uses row k modulo their number, so each arc found is checked. That
rejects an arc at most once a label, and rows are shared only if n m is less than 2n³/width.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from headrace.algorithms.add_edge.state import Driver
from headrace.algorithms.game.players import alon_positions
from headrace.engine.residual import Residual, tail_of
from headrace.runtime.counters import POINTS, WORD_SCANS
from headrace.runtime.kernels import NONE, Indices, Longs, Nodes, Run, count, kernel, method, tick
from headrace.structures.flow_trees import cut_arc

_ALL_BITS = -1


class Words(NamedTuple):
    """r', with each node's words in the order of its block permutation."""

    first: Indices  # node v's words are first[v]..first[v + 1] - 1
    column: Nodes  # by word: its block
    residual: Longs  # by word: the heads of added arcs with room
    neighbours: Longs  # by word: the heads of all arcs
    first_arc: Indices  # by word: where its arcs start in `arcs`
    arcs: Indices  # by word, and then by head
    word_of: Indices  # by arc


class WordSearch(NamedTuple):
    """The extended current-edge data type, as the driver's `Chooser`."""

    width: int  # x: the nodes in a block
    blocks: int
    rows: int
    words: Words
    labelled: Longs  # H', row by row
    pointer: Indices  # z, by node: no earlier word has an eligible arc
    unrejected: Longs  # by node: the bits of that word that may yet be eligible
    designated: Longs  # by node: the arc last found
    linked: Indices  # from net.first[v]: the arcs linked to v at its present label, each only once
    num_linked: Nodes  # by node

    @method
    def find_current(self, net: Residual, driver: Driver, node: int, run: Run) -> bool:
        """Search, unless the node has a tree arc, which is still its first eligible one."""
        if driver.trees.arc[node] == NONE:
            self.designated[node] = first_eligible(net, self, driver.layers.label, node, run)
        return self.designated[node] != NONE

    @method
    def note_edge(self, net: Residual, arc: int) -> None:
        """Add edge: mark each of the two arcs that has room."""
        for either in (arc, net.mate[arc]):
            if net.room[either] > 0:
                self.words.residual[self.words.word_of[either]] |= _bit(self, net.head[either])

    @method
    def note_link(self, net: Residual, arc: int) -> None:
        """Npush: mark the mate. List the arc too, so that a relabel need not look for it."""
        head = net.head[arc]
        self.words.residual[self.words.word_of[net.mate[arc]]] |= _bit(self, tail_of(net, arc))
        self.linked[net.first[head] + self.num_linked[head]] = arc
        self.num_linked[head] += 1

    @method
    def note_saturation(self, net: Residual, node: int, arc: int, run: Run) -> None:
        """Spush: unmark the arc."""
        self.words.residual[self.words.word_of[arc]] &= ~_bit(self, net.head[arc])

    @method
    def note_jump(self, node: int, run: Run) -> None:
        """Do nothing: no list holds the eligible arcs."""

    @method
    def leave_label(self, net: Residual, driver: Driver, node: int, run: Run) -> None:
        """Cut the tree arcs into the node, each a PTR event, and take it out of its row of H'."""
        for position in range(net.first[node], net.first[node] + self.num_linked[node]):
            child = tail_of(net, self.linked[position])
            if driver.trees.arc[child] == self.linked[position]:
                cut_arc(net, driver.trees, child, run)
                count(run, POINTS)
        tick(run, 1 + self.num_linked[node])
        self.num_linked[node] = 0
        row = _row(self, driver.layers.label[node])
        self.labelled[row + node // self.width] &= ~_bit(self, node)

    @method
    def take_label(self, net: Residual, driver: Driver, node: int, run: Run) -> None:
        """Put the node in its new row of H', and take its pointer back to the start."""
        row = _row(self, driver.layers.label[node])
        self.labelled[row + node // self.width] |= _bit(self, node)
        self.pointer[node], self.unrejected[node] = self.words.first[node], _ALL_BITS

    @method
    def cut_redesignated(self, net: Residual, driver: Driver, run: Run) -> None:
        """Do nothing: an arc stays current while it is eligible."""

    @method
    def scan_length(self, net: Residual, node: int) -> int:
        """Return the number of the node's words."""
        return self.words.first[node + 1] - self.words.first[node]


def new_search(net: Residual, width: int) -> WordSearch:
    """Init: no arc is residual, and every label is 0 but the source's."""
    size, arcs = len(net.excess), len(net.head)
    blocks, rows = -(-size // width), min(2 * size, width * (size + arcs) // size)
    words, nodes = _new_words(net, width, blocks), np.arange(size, dtype=np.int64)
    labelled, row = np.zeros(rows * blocks, np.int64), (nodes == net.source) * (size % rows)
    np.add.at(labelled, row * blocks + nodes // width, 1 << nodes % width)
    return WordSearch(
        width,
        blocks,
        rows,
        words,
        labelled,
        words.first[:-1].copy(),
        np.full(size, _ALL_BITS, np.int64),
        np.full(size, NONE, np.int64),
        np.empty(arcs, np.uint32),
        np.zeros(size, np.int32),
    )


def _new_words(net: Residual, width: int, blocks: int) -> Words:
    tail = net.head[net.mate].astype(np.int64)
    block, place = np.divmod(net.head.astype(np.int64), width)
    position, prime = alon_positions(tail, block, blocks)
    key = tail * prime + position
    arcs = np.argsort(key * width + place, kind="stable")
    starts_word = np.diff(key[arcs], prepend=NONE) != 0
    first_arc, word_of = np.flatnonzero(starts_word), np.empty(len(arcs), np.uint32)
    word_of[arcs] = np.cumsum(starts_word, dtype=np.int64) - 1
    return Words(
        np.searchsorted(first_arc, net.first).astype(np.uint32),
        block[arcs[first_arc]].astype(np.int32),
        np.zeros(len(first_arc), np.int64),
        np.add.reduceat(1 << place[arcs], first_arc),
        first_arc.astype(np.uint32),
        arcs.astype(np.uint32),
        word_of,
    )


@kernel
def first_eligible(net: Residual, search: WordSearch, label: Indices, node: int, run: Run) -> int:
    """Return ce: a node's first eligible arc in its block-preserving order, or NONE."""
    if label[node] == 0:
        return NONE
    words, row, found, scans = search.words, _row(search, label[node] - 1), NONE, 0
    word, unrejected = search.pointer[node], search.unrejected[node]
    while found == NONE and word < words.first[node + 1]:
        scans += 1
        hits = words.residual[word] & search.labelled[row + words.column[word]] & unrejected
        if hits == 0:
            word, unrejected = word + 1, _ALL_BITS
            continue
        bit = hits & -hits
        arc = words.arcs[words.first_arc[word] + count_bits(words.neighbours[word] & (bit - 1))]
        if label[net.head[arc]] == label[node] - 1:
            found = arc
        else:
            unrejected &= ~bit
    search.pointer[node], search.unrejected[node] = word, unrejected
    count(run, WORD_SCANS, scans)
    tick(run, scans)
    return found


@kernel
def count_bits(word: int) -> int:
    """Return the ones in a word that is not negative: summed by twos, fours, and then bytes."""
    word -= word >> 1 & 0x5555555555555555
    word = (word & 0x3333333333333333) + (word >> 2 & 0x3333333333333333)
    word = (word + (word >> 4)) & 0x0F0F0F0F0F0F0F0F
    return word * 0x0101010101010101 >> 56 & 0xFF


@kernel
def _bit(search: WordSearch, node: int) -> int:
    return 1 << node % search.width


@kernel
def _row(search: WordSearch, label: int) -> int:
    return label % search.rows * search.blocks
