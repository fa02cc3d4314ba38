"""Short programs that run on an original and on its stand-in, which `module` names."""

import importlib

import numpy as np

from benchmarks.task import Answer, Call
from headrace.study.generators import Instance


def cheapest(instance: Instance, *, module: str, times: int, singly: bool) -> Call:
    """Build, solve and read a `SimpleMinCostFlow`. With `singly`, by a call for each number."""
    kind = importlib.import_module(module).SimpleMinCostFlow
    rng, size = np.random.default_rng(0), instance.num_nodes
    tails, heads, capacities = instance[:3]
    costs, some = rng.integers(1, 100, len(tails)), rng.integers(capacities // 4 + 1)
    supplies = (np.bincount(tails, some, size) - np.bincount(heads, some, size)).astype(np.int64)
    rows, nodes = np.column_stack([tails, heads, capacities, costs]).tolist(), np.arange(size)

    def whole() -> int:
        solver = kind()
        arcs = solver.add_arcs_with_capacity_and_unit_cost(tails, heads, capacities, costs)
        solver.set_nodes_supplies(nodes, supplies)
        solver.solve()
        return int(solver.flows(arcs) @ costs)

    def by_arc() -> int:
        """It solves nothing, so that only the calls are timed."""
        solver = kind()
        for tail, head, capacity, cost in rows:
            solver.add_arc_with_capacity_and_unit_cost(tail, head, capacity, cost)
        for node, supply in enumerate(supplies.tolist()):
            solver.set_node_supply(node, supply)
        return solver.num_nodes() + sum(
            solver.tail(arc) + solver.head(arc) + solver.capacity(arc) + solver.unit_cost(arc)
            for arc in range(solver.num_arcs())
        )

    program = by_arc if singly else whole
    return lambda: Answer(sum(program() for _ in range(times)))


def largest(instance: Instance, *, module: str, times: int) -> Call:
    """Build, solve and read a `SimpleMaxFlow`."""
    kind = importlib.import_module(module).SimpleMaxFlow

    def program() -> int:
        solver = kind()
        arcs = solver.add_arcs_with_capacity(*instance[:3])
        solver.solve(instance.source, instance.sink)
        solver.flows(arcs)
        return int(solver.optimal_flow())

    return lambda: Answer(sum(program() for _ in range(times)))


def segments(instance: Instance, *, module: str, times: int) -> Call:
    """Cut a noisy picture of about as many arcs by PyMaxflow's grid calls."""
    kind = importlib.import_module(module).Graph[int]
    side = int((len(instance.tails) / 4) ** 0.5)
    waves = np.sin(np.arange(side) / 4)
    picture = np.random.default_rng(0).normal(128 + 60 * np.outer(waves, waves), 50).astype(int)

    def program() -> int:
        graph = kind()
        cells = graph.add_grid_nodes(picture.shape)
        graph.add_grid_edges(cells, 30)
        graph.add_grid_tedges(cells, picture, 255 - picture)
        return int(graph.maxflow() + graph.get_grid_segments(cells).sum())

    return lambda: Answer(sum(program() for _ in range(times)))
