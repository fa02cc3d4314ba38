"""The tuned solvers' invariants, the choice among them, and threads."""

import threading
import time

import networks
import numpy as np
import pytest
from watching import after, distances_to, residual_arcs, small_problems

import headrace as hr
from headrace.algorithms import auto
from headrace.algorithms.blocking import bidirectional
from headrace.algorithms.catalogue import choose
from headrace.algorithms.pseudoflow import highest, labels
from headrace.algorithms.search_trees import boykov_kolmogorov, ibfs
from headrace.algorithms.stages import order, race, survey
from headrace.engine import locality
from headrace.exact.numbers import Kind, Numbers
from headrace.grid.bonds import grid_of
from headrace.grid.explicit import network_of
from headrace.labelling.expansion import _listed
from headrace.model.terminals import find_terminals
from headrace.runtime.counters import PUSHES
from headrace.runtime.job import Job
from headrace.runtime.kernels import NONE, UNLIMITED, count, tick
from headrace.solve import plain
from headrace.solve.plain import with_surplus
from headrace.study import generators

pytestmark = pytest.mark.usefixtures("usual_way")


def solve_all(algorithm):
    instances = [generators.noisy_volume(5, smoothness=60), generators.random_level_graph(6, 8)]
    problems = [*small_problems(), *map(networks.problem_of, [*instances, generators.genrmf(5, 4)])]
    return len([hr.min_cut(*problem, algorithm=algorithm) for problem in problems])


def start_pseudoflow(monkeypatch, exact):
    def solve(net, job):
        highest.solve_within(net, job, UNLIMITED, exact=exact, reach=2 if exact else UNLIMITED)

    monkeypatch.setattr(highest, "solve", solve)


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("eager", [False, True])
def test_pseudoflow_keeps_excess_at_roots_and_labels_monotone(
    eager, exact, monkeypatch, interpreted
):
    start_pseudoflow(monkeypatch, exact)

    def check(_, net, forest, *__):
        dead, label = len(net.excess), forest.label
        for node, parent in enumerate(forest.parent):
            if parent != NONE and label[node] < dead:
                assert net.excess[node] == 0 and net.head[forest.arc[node]] == parent
                assert label[node] - label[parent] in (0, 1)
            assert net.excess[node] >= 0 or label[node] == 0
        for tail, head, _ in residual_arcs(net):
            assert label[tail] <= label[head] + 1 or label[tail] == dead

    if eager:
        monkeypatch.setattr(highest, "_FIRST_WAIT", 0)
        monkeypatch.setattr(highest, "_RELABELS_A_MERGER", -9)
    steps, starts = (after(monkeypatch, highest, step, check) for step in ("process", "plant"))
    pockets = after(monkeypatch, highest, "remove_pocket", check)
    solved = solve_all("pseudoflow")
    assert steps and (not eager or (any(pockets) and len(starts) > solved))


@pytest.mark.parametrize("gain", [0, 6, 99])
def test_pseudoflow_starts_from_exact_distances(gain, monkeypatch, interpreted):
    """Whether it finds a level from the last one, or from the nodes that have no label."""

    def check(_, net, forest, *__):
        distance = distances_to(net, [n for n, excess in enumerate(net.excess) if excess < 0])
        assert all(forest.label[node] <= steps for node, steps in distance.items())
        assert all(forest.label[n] == steps for n, steps in distance.items() if net.excess[n] > 0)

    start_pseudoflow(monkeypatch, exact=True)
    monkeypatch.setattr(labels, "_SWEEP_GAIN", gain)
    starts = after(monkeypatch, highest, "plant", check)
    solve_all("pseudoflow")
    assert starts


def test_pseudoflow_starts_from_simple_labels_and_takes_roots_in_turn(monkeypatch, interpreted):
    """Three excesses are two arcs from a deficit, so no greedy push can serve them."""
    seen, roots = [], []
    after(monkeypatch, highest, "plant", lambda _, net, forest, *__: seen.extend(forest.label))
    after(monkeypatch, highest, "process", lambda _, net, forest, b, root, run: roots.append(root))
    network = hr.Network([5, 5, 5, 0, 1, 2, 3, 4], [0, 1, 2, 3, 3, 3, 4, 6], [1] * 6 + [9, 9])
    assert hr.min_cut(network, 5, 6, algorithm="pseudoflow").value == 3
    assert seen == [1, 1, 1, 0, 0, 0, 0] and roots[:3] == [0, 1, 2]


def test_pseudoflow_relabels_each_node_of_ak_a_few_times(compiled):
    """From exact labels it takes thousands of relabels a node."""
    instance = generators.ak(3000)
    cut = hr.min_cut(*networks.problem_of(instance), algorithm="pseudoflow")
    assert cut.stats["relabels"] < 20 * instance.num_nodes


def test_boykov_kolmogorovs_forests_are_whole_before_each_augmentation(monkeypatch, interpreted):
    augment, seen = boykov_kolmogorov.augment, []

    def watched(net, forests, *rest):
        for node, side in enumerate(forests.side):
            parent, arc = forests.parent[node], forests.arc[node]
            assert (net.excess[node] != 0) == (side != 0 and parent == boykov_kolmogorov.ROOT)
            if side != 0 and net.excess[node] == 0:
                assert forests.side[parent] == side and net.head[arc] == parent
                assert net.room[net.mate[arc] if side > 0 else arc] > 0
        seen.append(augment(net, forests, *rest))

    monkeypatch.setattr(boykov_kolmogorov, "augment", watched)
    solve_all("boykov-kolmogorov")
    assert seen


def test_ibfs_keeps_valid_labels_and_lets_orphans_hold_excess(monkeypatch, interpreted):
    def check(_, net, forests, *__):
        label = forests.label
        for node, parent in enumerate(forests.parent):
            if label[node] != 0 and parent != ibfs.ROOT:
                assert abs(label[node]) == abs(label[parent]) + 1 and net.excess[node] == 0
            else:
                assert np.sign(net.excess[node]) == np.sign(label[node])
        for tail, head, _ in residual_arcs(net):
            assert label[tail] * label[head] <= 0 or label[head] <= label[tail] + 1

    held = []
    after(monkeypatch, ibfs, "augment", check)
    after(
        monkeypatch,
        ibfs,
        "adopt",
        lambda _, net, forests, sign, run: held.append(forests.marks[ibfs.HELD + sign]),
    )
    solve_all("ibfs")
    assert any(held)


@pytest.mark.parametrize("way", [1, -1])
def test_ibfs_is_linear_on_many_unit_paths_through_one_hub(way, compiled):
    def work(paths):
        fan, hub = np.arange(2, 2 + 2 * paths).reshape(2, -1), 2 + 2 * paths
        tails = [*[0] * paths, *fan[0], *[hub] * paths, *fan[1]]
        heads = [*fan[0], *[hub] * paths, *fan[1], *[1] * paths]
        network, job = hr.Network(*[tails, heads][::way], [1] * len(tails)), Job()
        terminals = find_terminals(network, *[0, 1][::way])
        assert plain.cut_of(network, terminals, job, choose("ibfs", {})).value == paths
        return job.work_solving

    assert work(4000) < 5 * work(1000)


def test_each_bidirectional_phase_lengthens_the_shortest_path(monkeypatch, interpreted):
    def shortest(net):
        distance = distances_to(net, [n for n, excess in enumerate(net.excess) if excess < 0])
        return min((d for n, d in distance.items() if net.excess[n] > 0), default=np.inf)

    phase, gains = bidirectional.phase, []

    def watched(net, *rest):
        before, outcome = shortest(net), phase(net, *rest)
        gains.append(shortest(net) > before or before == np.inf)
        return outcome

    monkeypatch.setattr(bidirectional, "phase", watched)
    solve_all("bidirectional-dinic")
    assert all(gains) and len(gains) > 40


@pytest.mark.parametrize(
    ("instance", "name", "handed_over"),
    [
        (generators.noisy_volume(12), "boykov-kolmogorov", False),
        (generators.bipartite_matching(2000), "pseudoflow", False),
        (generators.scale_free(20_000), "pseudoflow", False),
        (generators.random_level_graph(1000, 30), "pseudoflow", False),
        (generators.genrmf(50, 3), "pseudoflow", False),
        (networks.ak_both_ways(4000), "king-rao-tarjan", True),
        (generators.dinic_bad(20_000), "pseudoflow", False),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_auto_chooses_by_shape_and_hands_over(instance, name, handed_over, compiled):
    problem = networks.problem_of(instance)
    flow = hr.max_flow(*problem)
    flow.verify()
    assert (flow.algorithm, "handovers" in flow.stats) == (name, handed_over)
    assert sum(flow.stats.values()) < 100 * len(instance.tails)
    assert hr.min_cut(*problem).source_side == flow.cut.source_side


def with_gains(tails, heads, capacities, gains, **keywords):
    wide = Numbers(np.broadcast_to(capacities, tails.shape).astype(np.int64), Kind.INT)
    network, ends = with_surplus(*np.int32([tails, heads]), wide, gains, **keywords)
    return network, *map(list, ends)


def turned_round(instance):
    tails, heads, _, _, source, sink = instance
    return instance._replace(tails=heads, heads=tails, source=sink, sink=source)


def work_of(problem, threads):
    network, *ends = problem
    plain.cut_of(network, find_terminals(network, *ends), job := Job(threads=threads))
    return job.work_solving


@pytest.mark.parametrize("threads", [1, 2])
def test_auto_finds_its_own_direction(threads, compiled, monkeypatch):
    """From the wrong side, this matching takes several times the work."""
    monkeypatch.setattr("headrace.runtime.job._WORK_FOR_A_THREAD", 1000)
    instance = generators.bipartite_matching(20_000)
    forms = [networks.problem_of(each) for each in (instance, turned_round(instance))]
    chosen = [work_of(form, threads) for form in forms]
    assert max(chosen) < 1.3 * min(chosen)
    monkeypatch.setattr(race, "has_more_excess", lambda *given: not survey.has_more_excess(*given))
    misled = work_of(forms[0], threads)
    assert misled > 2 * chosen[0] if threads == 1 else misled < 1.5 * chosen[0]


@pytest.mark.parametrize("wide", [1, 2**40])
@pytest.mark.parametrize("local", [False, True])
def test_auto_finds_its_own_order(local, wide, compiled, monkeypatch):
    """Neither the ids nor the order of the arcs follow the grid."""
    monkeypatch.setattr(locality, "CACHED_NODES", 100)
    rng, cells = np.random.default_rng(0), np.arange(150 * 150).reshape(150, 150)
    tails, heads = np.append(cells[1:], cells[:, 1:]), np.append(cells[:-1], cells[:, :-1])
    gains = rng.integers(-9, 10, cells.size) * (local | (rng.random(cells.size) < 0.01))
    widths, ids, arcs = (
        rng.integers(1, 5, len(tails)),
        *map(rng.permutation, (cells.size, len(tails))),
    )
    spans = []
    after(
        monkeypatch,
        auto,
        "_run_solvers",
        lambda _, net, job, *__: spans.append(survey.span_of(net, job)),
    )
    expected = hr.min_cut(*with_gains(tails, heads, wide * widths, wide * gains, directed=False))
    ends, moved = (ids[tails[arcs]], ids[heads[arcs]]), gains[np.argsort(ids)]
    monkeypatch.setattr(plain, "localise", lambda reduction, job: reduction)
    flow = hr.max_flow(*with_gains(*ends, wide * widths[arcs], wide * moved, directed=False))
    flow.verify()
    assert (flow.cut.mask[ids] == expected.mask[:-2]).all() and max(spans) < 0.01


def test_a_copy_in_order_keeps_parallel_arcs_and_lone_nodes(mode):
    rng, job = np.random.default_rng(0), Job()
    net = _listed(*rng.integers([[0], [9]], [[9], [25]], (2, 60)).astype(np.int32), 30, job)[0]
    net.room[:], net.excess[:] = np.arange(120), np.arange(30)
    with order.in_order(net, job) as (copy, ids):
        assert (copy.excess[ids] == net.excess).all()
        assert (copy.room[copy.mate] == net.mate[copy.room]).all()
        assert (copy.head == ids[net.head[copy.room]]).all()
        copy.room[:] += 7
    assert net.room.tolist() == list(range(7, 127))


@pytest.mark.parametrize(
    ("reach", "scattered", "name"),
    [(3, False, "boykov-kolmogorov"), (3, True, "boykov-kolmogorov"), (9999, False, "pseudoflow")],
)
def test_auto_tells_maps_from_random_networks(reach, scattered, name, compiled):
    rng, size = np.random.default_rng(0), 10_000
    ids = rng.permutation(size) if scattered else np.arange(size)
    tails = np.arange(size).repeat(3)
    heads = (tails + rng.integers(1, 1 + reach, len(tails))) % size
    gains = rng.integers(-50, 30, size)
    cut = hr.min_cut(*with_gains(ids[tails], ids[heads], 5, gains, directed=False))
    assert cut.algorithm == name and "handovers" not in cut.stats


def test_auto_goes_on_when_link_cut_trees_do_not_pay(compiled, monkeypatch):
    monkeypatch.setattr(auto, "_LINK_CUT_PASSES", 0)
    flow = hr.max_flow(*networks.problem_of(networks.ak_both_ways(2000)))
    assert (flow.value, flow.algorithm) == (8006, "pseudoflow")
    assert flow.stats["edges_added"] > 0


@pytest.mark.parametrize("backward", [False, True])
@pytest.mark.parametrize("threads", [1, 2])
def test_a_race_may_stop_at_any_point(backward, threads, mode, monkeypatch):
    monkeypatch.setattr(race, "has_more_excess", lambda *_: backward)
    monkeypatch.setattr(race, "threads_for", lambda *_: threads)
    monkeypatch.setattr(auto, "_MANY_TERMINALS", 1)
    monkeypatch.setattr(auto, "_LINK_CUT_PASSES", 0)
    monkeypatch.setattr(auto, "_RACE_PASSES", 1 / 8192)
    rng, handovers = np.random.default_rng(0), []

    for _ in range(6):
        network = hr.Network(*rng.integers(0, 30, (2, 150)), rng.integers(0, 9, 150), num_nodes=30)
        flow = hr.max_flow(network, 0, 29)
        flow.verify()
        source, sink, weights = rng.integers(0, 9, (3, 5, 6))
        cut = hr.grid_cut(source, sink, weights)
        expected = hr.min_cut(network_of(grid_of(source, sink, weights, None)), algorithm="dinic")
        assert cut.mask.ravel().tolist() == expected.mask[:30].tolist()
        handovers += [flow.stats.get("handovers"), cut.stats.get("handovers")]
    assert any(handovers[::2]) and any(handovers[1::2])


def test_a_race_repeats_exactly_whichever_thread_is_slow(compiled, monkeypatch):
    problem, solve, found = (
        networks.problem_of(generators.genrmf(12, 500)),
        highest.solve_within,
        [],
    )
    for slow in (None, False, True):

        def delayed(net, job, budget, exact, slow=slow):
            time.sleep(0.3 * (exact is slow))
            return solve(net, job, budget, exact=exact)

        monkeypatch.setattr(highest, "solve_within", delayed)
        flow = hr.max_flow(*problem, threads=2)
        found.append((flow.flows.tolist(), flow.stats))
    assert found[0] == found[1] == found[2]


@pytest.mark.parametrize(
    ("needs", "winner"),
    [((50, 20), 1), ((20, 50), 0), ((20, 20), 0), ((None, 30), 1), ((10**12, 30), 1)],
)
def test_the_racer_with_the_least_work_wins_and_alone_is_counted(needs, winner):
    """The second is always the slower by the clock. One that needs None fails."""

    def task(job, position):
        time.sleep(0.05 * position)
        for _ in range(needs[position] or 5):
            count(job.run, PUSHES)
            tick(job.run, 1)
        return needs[position] is not None

    job = Job()
    assert job.race(task, 2) == winner
    assert job.counts[PUSHES] == job.run.work[0] == needs[winner]
    tick(job.run, 10**9)  # the limit of the race is gone
    assert job.race(lambda *_: False, 2) is None


def test_auto_lets_small_amounts_add_up_on_long_paths(compiled):
    problem = networks.problem_of(generators.genrmf(70, 6))
    flow = hr.max_flow(*problem, threads=1)
    assert "handovers" not in flow.stats and flow.stats["pushes"] < 40 * flow.stats["mergers"]


def test_auto_has_no_cliff_on_a_nearly_full_ladder(compiled):
    """Every node's surplus must reach the ends, and only just can."""
    nodes = np.arange(30_000).reshape(-1, 2)
    tails, heads = np.append(nodes[:-1], nodes[:, 0]), np.append(nodes[1:], nodes[:, 1])
    surplus = np.full(nodes.size, 4)
    surplus[[0, 1, -2, -1]] -= nodes.size
    network, *ends = with_gains(tails, heads, nodes.size, surplus, directed=False)
    flow = hr.max_flow(network, *ends)
    flow.verify()
    assert flow.stats["relabels"] + flow.stats["pushes"] < 50 * network.num_arcs


@pytest.mark.parametrize("family", ["volume", "rlg"])
def test_threads_and_scattered_ids_change_nothing(family, compiled, monkeypatch):
    monkeypatch.setattr("headrace.runtime.job._WORK_FOR_A_THREAD", 1000)
    monkeypatch.setattr(locality, "CACHED_NODES", 100)
    renamings = after(monkeypatch, plain, "localise", lambda *_: None)
    instance = generators.FAMILIES[family].build(*{"volume": (30,), "rlg": (40, 200)}[family])
    ids = np.random.default_rng(0).permutation(instance.num_nodes + 5)
    network = hr.Network(
        ids[instance.tails], ids[instance.heads], instance.capacities, num_nodes=len(ids)
    )
    expected = hr.min_cut(*networks.problem_of(instance), threads=1)
    for threads in (1, 2, 3):
        flow = hr.max_flow(network, ids[instance.source], ids[instance.sink], threads=threads)
        flow.verify()
        assert (flow.cut.mask[ids[:-5]] == expected.mask).all()
    assert [each.renamed is not None for each in renamings] == [False, True, True, True]


@pytest.mark.parametrize("failing", [0, 1])
def test_a_failure_on_one_thread_stops_the_others(failing):
    both, before = threading.Barrier(2), threading.active_count()

    def task(job, _):
        both.wait()
        while (threading.current_thread() is threading.main_thread()) == failing:
            job.poll()
        raise hr.Timeout("planned")

    with pytest.raises(hr.Timeout, match="planned"):
        Job().each(task, [0, 1], 2)
    assert threading.active_count() <= before


@pytest.mark.parametrize("cycles", [0, 200])
@pytest.mark.parametrize("directed", [True, False])
def test_trees_are_settled_before_any_solver_runs(cycles, directed, compiled):
    rng, size = np.random.default_rng(cycles), 6000
    nodes, fed = np.arange(size), rng.random(size) < 0.5
    above = np.maximum(nodes[1:] - rng.integers(1, 3, size - 1), 0)
    links = np.append([nodes[1:], above], rng.integers(size, size=(2, cycles)), axis=1)
    links = np.where(rng.random(links.shape[1]) < 0.5, links, links[::-1])
    ends = np.append(links, [np.where(fed, size, nodes), np.where(fed, nodes, size + 1)], axis=1)
    network = hr.Network(*ends, rng.integers(1, 99, ends.shape[1]), directed=directed)
    flow = hr.max_flow(network, size, size + 1)
    flow.verify()
    moved = sum(flow.stats.get(name, 0) for name in ("augmentations", "pushes"))
    assert (moved > 0) == (cycles > 0)
