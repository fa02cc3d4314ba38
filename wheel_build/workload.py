"""Use all that runs without `algorithm=`, so that each variant of each kernel is compiled.

A variant depends on the types of its arrays, so each scenario comes in every width of number that
changes them. Scenarios run side by side to keep the compilers busy, the slowest to compile first.
"""

import importlib.metadata
import io
import itertools
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace
from typing import Any

import numpy as np

import headrace as hr
from headrace.algorithms.cheapest import small as small_costs
from headrace.algorithms.stages import small
from headrace.errors import Unavailable
from headrace.formats.tables.name_hashes import all_differ
from headrace.grid.blocks import flow
from headrace.grid.blocks.digits import first_scale
from headrace.grid.blocks.piece import piece_of, region_of, scan
from headrace.grid.blocks.place import places_of
from headrace.interop import pymaxflow
from headrace.runtime.job import Job
from headrace.runtime.loader import check_usable
from headrace.study import generators

WIDTHS = (1, 2**32, 0.1)  # factors that give 32-bit room, 64-bit room, and rounds


def network_of(instance: generators.Instance, factor: float = 1, **keywords: Any) -> hr.Network:
    """Return an instance's network, with odd capacities so that no factor can be taken out."""
    return hr.Network(*instance[:2], instance.capacities * factor + (factor != 1), **keywords)


def handovers() -> None:
    """AK beside its own reverse, on which `auto` goes on to link-cut trees."""
    tails, heads, capacities, size, source, sink = generators.ak(3000)
    twins = np.append([sink, source], np.arange(size, 2 * size - 2))
    ends = np.append(tails, twins[heads]), np.append(heads, twins[tails])
    for factor in WIDTHS[:2]:
        hr.max_flow(hr.Network(*ends, np.tile(capacities * factor + 1, 2)), source, sink)


def flows() -> None:
    """Each first choice of `auto`, the checker, and the ways of building."""
    instances = [generators.genrmf(4, 30), generators.scale_free(300)]
    instances += map(generators.noisy_volume, (4, 12))
    for instance, factor in itertools.product(instances, WIDTHS):
        network, ends = network_of(instance, factor), (instance.source, instance.sink)
        hr.min_cut(network, *ends)
        flow = hr.max_flow(network, *ends)
        flow.verify()
        hr.verify(network, *ends, flow.flows)
        flow.arcs_in_some_cut()
        next(flow.min_cuts())
        tails, heads = np.tile(network.tails, 2), np.tile(network.heads, 2)
        hr.max_flow(hr.Network(tails, heads, np.tile(network.capacities, 2)), *ends)


def large_flows() -> None:
    """Threads, and renumbering by the arcs' order and by a search."""
    instance = generators.noisy_volume(48)
    hr.min_cut(network_of(instance), instance.source, instance.sink, threads=2)
    ids = np.random.default_rng(0).permutation(instance.num_nodes)
    shuffled = hr.Network(ids[instance.tails], ids[instance.heads], instance.capacities)
    hr.min_cut(shuffled, ids[instance.source], ids[instance.sink])
    arcs = np.random.default_rng(0).permutation(shuffled.num_arcs)
    ends = shuffled.tails[arcs], shuffled.heads[arcs]
    for factor in WIDTHS[:2]:
        mixed = hr.Network(*ends, instance.capacities[arcs] * factor + 1)
        hr.min_cut(mixed, ids[instance.source], ids[instance.sink])


def races() -> None:
    """Networks and grids in both directions. The side with less to move is the one that starts."""
    instance = generators.random_level_graph(30, 30)
    seeds, weights = np.zeros((2, 200, 20), np.int64), np.arange(4000).reshape(200, 20) % 7 + 1
    seeds[0, 0] = seeds[1, -1] = 999
    for factor, end in itertools.product(WIDTHS[:2], (instance.source, instance.sink)):
        narrower = 1 + 9 * ((instance.tails == end) | (instance.heads == end))
        uneven = instance._replace(capacities=instance.capacities // narrower)
        hr.min_cut(network_of(uneven, factor), instance.source, instance.sink)
        hr.grid_cut(seeds[0] * factor, seeds[1] * factor, weights * factor + 1)


def grids() -> None:
    """A grid that the search trees finish, and one that they hand over."""
    costs = np.random.default_rng(0).integers(1, 99, (3, 20, 400))
    seeds = np.zeros_like(costs[:2])
    seeds[0, :, 0] = seeds[1, :, -1] = 999
    for factor, (source, sink) in itertools.product(WIDTHS, (costs[:2], seeds)):
        hr.grid_cut(source * factor, sink * factor, costs[2] * factor)


def blocks() -> None:
    """What the tasks of a grid on Dask run, whole and contracted. The build has no Dask."""
    costs, job = np.random.default_rng(0).integers(1, 99, (3, 50)), Job()
    ((_, place),) = places_of(((50,),), ((1,), (-1,)))
    for factor, contracted in itertools.product(WIDTHS, (False, True)):
        piece = piece_of(place, [(1,)], factor < 1, list(costs * factor))
        scale = first_scale(scan(piece, job).note, factor < 1, 2, 50)
        flow.decided(region_of(piece, [], scale, job), 1, job)
        region = region_of(piece, [], scale, job)
        if contracted:
            region.contract(np.zeros(50, np.int8))
        flow.discharge(region, region.beyond([]), job)


def solver() -> None:
    """New pairs, and the same pair after an edit."""
    for factor in WIDTHS:
        network = network_of(generators.genrmf(4, 8), factor)
        held = hr.Solver(network)
        for pair, smallest in itertools.product([(0, 99), (99, 0)], ("source", "sink")):
            _ = held.min_cut(*pair, smallest=smallest).mask  # type: ignore[arg-type]
            held.max_flow(*pair)
        for arc in range(3):
            held.set_capacities([arc], [factor])
            held.max_flow(99, 0)


def cheapest() -> None:
    """Each algorithm, on each width of number. Sevenths tie but for their last bits."""
    instance = generators.random_level_graph(12, 12)
    costs = np.random.default_rng(0).integers(1, 4, len(instance.tails))
    ends = {"source": instance.source, "sink": instance.sink}
    for name, factor, fares in itertools.product(
        hr.algorithms("min_cost_flow"), WIDTHS[:2], (costs, costs / 7, costs * 2**60 + costs % 2)
    ):
        hr.min_cost_flow(network_of(instance, factor), fares, algorithm=name, **ends)  # type: ignore[arg-type]


def cheapest_stages() -> None:
    """A tree's leaves, first prices where there is no cycle, and the simplex after paths."""
    instance = generators.random_level_graph(12, 12)
    costs = np.random.default_rng(0).integers(-9, 99, len(instance.tails))
    for factor in WIDTHS[:2]:
        hr.min_cost_flow(hr.Network([0, 1], [1, 2], [factor] * 2), 1, [factor, 0, -factor])
        hr.min_cost_flow(
            network_of(instance, factor), costs, source=instance.source, sink=instance.sink
        )


def short_ways() -> None:
    """Each is one kernel. The other scenarios are small too, and so are kept from taking them."""
    small.solve_small(np.array([0, 1, 1], np.int64), 2, 0, 1, True, Job())
    small_costs.solve_small(np.array([0, 1, 1, 1, 1, -1], np.int64), 1, Job())
    for kind in pymaxflow.Graph.values():
        graph = kind()
        graph.add_nodes(3)
        graph.add_edges([0, 1], [1, 2], 1, 1)
        graph.maxflow()


def matrices() -> None:
    """One variant of each method serves every type of number."""
    hr.transport(np.eye(3))
    hr.assign(np.eye(3))


def matchings() -> None:
    """From edges, and from the rows of a matrix with either width of index."""
    instance = generators.bipartite_matching(50)
    hr.bipartite_matching(instance.tails, instance.heads)
    for kind in (np.int32, np.int64):
        first, columns = np.arange(11, dtype=kind) * 10, np.arange(100, dtype=kind) % 10
        matrix = {"format": "csr", "shape": (10, 10), "indptr": first, "indices": columns}
        hr.bipartite_matching(SimpleNamespace(**matrix, tocoo=None))


def connectivity() -> None:
    """Global cuts, separators and cut trees. Only an exact solve tells the ring's cuts apart."""
    network = network_of(generators.genrmf(4, 4), directed=False)
    ring = np.arange(80)
    ends = np.tile(ring, 2), np.append(np.roll(ring, 1), np.roll(ring, 2))
    tied = hr.Network(*ends, [2**80 + arc for arc in range(160)], directed=False)
    for each in (network, tied):
        hr.global_min_cut(each)
        hr.node_connectivity(each)
        hr.gomory_hu_tree(each)


def chains() -> None:
    """Trees are settled from their leaves. Whether a cut crosses an empty arc takes a search."""
    items = np.arange(5000)
    for factor in WIDTHS[:2]:
        hr.max_closure((items % 7 - 3) * factor + 1, items[1:], items[:-1])
    hr.max_flow(hr.Network([0, 1, 2, 2], [1, 2, 3, 1], [1, 1, 1, 0]), 0, 3).arcs_in_some_cut()


def parametric() -> None:
    """All numbers are rounded to one width. The last two nodes are idle."""
    hr.parametric_cut(hr.Network([0, 1, 2], [1, 2, 3], [1, 1, 1]), [-1, -5, 0, 0], [1, 1, 0, 0])


def labels() -> None:
    """Expansion on each kind of network, and the steps of one cut or a swap."""
    costs, potts = np.random.default_rng(0).integers(99, size=(6, 6, 3)), 1 - np.eye(3, dtype=int)
    for factor in WIDTHS[:2]:
        hr.label_grid(costs * factor, potts, 20 * factor)
    hr.label_nodes(hr.Network(range(5), range(1, 6), [20] * 5), costs[0], potts)
    hr.label_grid(costs, potts, 20, method="swap")


def files() -> None:
    """The scanners."""
    hr.read(io.BytesIO(b"p max 2 1\nn 1 s\nn 2 t\na 1 2 3\n"))
    all_differ(np.zeros(1, np.uint8), np.arange(2, dtype=np.int32), Job())  # for Arrow's names


SCENARIOS: list[Callable[[], None]] = [
    short_ways,
    handovers,
    matrices,
    races,
    cheapest,
    cheapest_stages,
    connectivity,
    parametric,
    flows,
    solver,
    grids,
    blocks,
    large_flows,
    labels,
    matchings,
    chains,
    files,
]


def main() -> None:
    """Run every scenario."""
    small.MOST_ARCS = small_costs.MOST_ARCS = -1
    with ThreadPoolExecutor(len(SCENARIOS)) as pool:
        list(pool.map(lambda scenario: scenario(), SCENARIOS))


if __name__ == "__main__":
    try:
        check_usable()
        importlib.metadata.version("numba")
    except (Unavailable, ImportError) as error:
        print(error, file=sys.stderr)
        sys.exit(3)
    main()
