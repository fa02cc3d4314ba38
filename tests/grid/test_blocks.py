"""`grid_cut` on Dask arrays, against the cut in memory."""

import gzip
import itertools
import math
import os
import pickle
import re
import signal
import subprocess
import sys
import threading
import time
from fractions import Fraction

import dask
import dask.array as da
import numpy as np
import pytest
from distributed import Client, LocalCluster

import headrace as hr
from headrace.grid.blocks import steps

SHAPES = [(17,), (1, 9), (8, 7), (9, 10), (4, 1, 5), (4, 3, 4)]
NUMBERS = {
    "small": lambda r, n: r.integers(0, 6, n),
    "bytes": lambda r, n: r.integers(0, 256, n, np.uint8),
    "wide": lambda r, n: r.integers(0, 3, n) * 2**61 + r.integers(0, 3, n),
    "unsigned": lambda r, n: (
        r.integers(0, 4, n, np.uint64) * 2**62 + r.integers(0, 3, n, np.uint64)
    ),
    "float32": lambda r, n: r.random(n, np.float32),
    "tenths": lambda r, n: r.integers(0, 4, n) / 10 * 10.0 ** r.choice([0, -3], n),
    "spread": lambda r, n: r.integers(0, 3, n) * 10.0 ** r.choice([300, 0, 0, -20, -40, -322], n),
}
NUMBERS["mixed"] = lambda r, n: NUMBERS[r.choice(["wide", "tenths", "small"])](r, n)


@pytest.fixture(autouse=True)
def one_at_a_time(interpreted):
    with dask.config.set(scheduler="synchronous"):
        yield


def ragged(rng, array):
    cuts = (sorted({0, n, *rng.integers(0, n + 1, 2 + (array.ndim == 1))}) for n in array.shape)
    return da.from_array(array, tuple(tuple(np.diff(at).tolist()) or (0,) for at in cuts))


def assert_same(found, expected):
    assert isinstance(found.mask, da.Array)
    assert (found.value, type(found.value)) == (expected.value, type(expected.value))
    np.testing.assert_array_equal(found.mask.compute(), expected.mask, strict=True)


def drawn(rng, draw, shape, terminals):
    source, sink = draw(rng, shape), draw(rng, shape)
    if terminals == "signed":
        source, sink = (
            costs * rng.choice([-1, 1], shape) if costs.dtype.kind != "u" else costs
            for costs in (source, sink)
        )
    if terminals == "seeds":
        most = math.inf if source.dtype.kind == sink.dtype.kind == "f" else source.max()
        source, sink = np.zeros_like(source), np.zeros_like(source)
        cells = rng.permutation(source.size)
        source.flat[cells[:2]] = sink.flat[cells[2:4]] = most
    offsets = [o for o in itertools.product((-1, 0, 1), repeat=len(shape)) if any(o)]
    if rng.random() < 0.6:
        offsets = [o for o in offsets if sum(map(abs, o)) == 1]
    weights = {}
    for offset in offsets:
        pairs = tuple(n - abs(d) for n, d in zip(shape, offset, strict=True))
        if rng.random() < 0.7:
            weights[offset] = np.asarray(draw(rng, [shape, shape, pairs, ()][rng.integers(4)]))
    return source, sink, weights


@pytest.mark.parametrize("terminals", ["costs", "signed", "seeds"])
@pytest.mark.parametrize("kind", NUMBERS)
def test_any_chunks_give_the_cut_in_memory(kind, terminals):
    rng = np.random.default_rng([list(NUMBERS).index(kind), len(terminals), ord(terminals[1])])
    for shape in (SHAPES[rng.integers(4)], SHAPES[rng.integers(4, 6)]):
        source, sink, weights = drawn(rng, NUMBERS[kind], shape, terminals)
        lazy = {o: ragged(rng, w) if rng.random() < 0.5 else w for o, w in weights.items()}
        found = hr.grid_cut(ragged(rng, source), ragged(rng, sink), lazy)
        assert_same(found, hr.grid_cut(source, sink, weights))


def seeded(side, factor=1, seed=0):
    """Two seeds in far corners, which few blocks see."""
    rng, seeds = np.random.default_rng(seed), np.zeros((2, side, side), np.int64)
    seeds[0, :4, :4] = seeds[1, -4:, -4:] = 999
    return *seeds * factor, rng.integers(1, 9, (side, side)) * factor


def chunked(problem, chunks):
    return [da.from_array(array, chunks) for array in problem]


@pytest.mark.parametrize(("shape", "neighbourhood"), [((9, 8), 8), ((4, 5, 4), 26)])
def test_each_form_of_weights(shape, neighbourhood):
    rng = np.random.default_rng(0)
    gains, stacked = rng.integers(-40, 41, shape), rng.integers(0, 9, (neighbourhood // 2, *shape))
    for weights in (stacked, stacked[0], 0.3, math.inf, np.where(stacked > 7, math.inf, stacked)):
        lazy = ragged(rng, weights) if np.ndim(weights) else weights
        costs = gains if np.ndim(weights) else da.from_array(gains, 4)
        found = hr.grid_cut(costs, 0, lazy, neighbourhood=neighbourhood)
        assert_same(found, hr.grid_cut(gains, 0, weights, neighbourhood=neighbourhood))


@pytest.mark.parametrize("factor", [1, 2**40, 1 / 7])
def test_machine_code_on_threads(factor, compiled):
    noise = np.random.default_rng(0).integers(0, 30, (3, 40, 40)) // [[[1]], [[1]], [[3]]] * factor
    for problem in (seeded(40, factor), noise):
        with dask.config.set(scheduler="threads"):
            assert_same(hr.grid_cut(*chunked(problem, (14, 21)), threads=2), hr.grid_cut(*problem))


@pytest.mark.parametrize("costs", [0, 1])
def test_the_last_bit_in_a_far_block_breaks_a_tie(costs):
    source, sink, weights = np.full(40, costs * 0.25), np.full(40, costs * 0.25), np.full(39, 0.1)
    source[0] = sink[-1] = math.inf
    source[30] += 2.0**-54 if costs else 5e-324
    weights[20:22] = 1e200
    found = hr.grid_cut(da.from_array(source, 7), sink, [weights])
    assert found.mask.compute().tolist() == [True] * 31 + [False] * 9
    assert_same(found, hr.grid_cut(source, sink, [weights]))


def test_a_block_decides_no_cell_by_rounding():
    """Each gain is less than its two weights, which at some size round down to nothing."""
    gains, weights = np.full(46, -math.inf), np.ones(45)
    gains[1:45:3] = sizes = 2.0 ** np.arange(-57, -42)
    weights[0::3] = weights[1::3] = 0.6 * sizes
    found = hr.grid_cut(da.from_array(np.maximum(gains, 0), 23), np.maximum(-gains, 0), [weights])
    assert found.value == sizes.sum() and not found.mask.compute().any()


def test_flow_that_winds_through_the_same_blocks():
    walls = np.full((15, 6), 5)
    walls[1::4, :-1] = walls[3::4, 1:] = 0
    down, right = np.minimum(walls[1:], walls[:-1]), np.minimum(walls[:, 1:], walls[:, :-1])
    source, sink = np.zeros((2, 15, 6), int)
    source[0, 0], sink[-1, 0], right[12, 1] = 9, 9, 2
    found = hr.grid_cut(da.from_array(source, (8, 3)), sink, [down, right])
    assert found.value == 2
    assert_same(found, hr.grid_cut(source, sink, [down, right]))


def test_a_real_scan(shared_data, compiled):
    raw = gzip.decompress((shared_data / "real" / "spm152.nii.gz").read_bytes())
    shape = np.frombuffer(raw, np.int16, 3, 42)[::-1].tolist()
    scan = np.frombuffer(raw, np.uint8, math.prod(shape), 352).reshape(shape)[::6, ::6, ::6] / 255

    def problem(scan):
        return scan - 0.6, 0, [np.exp(-300 * np.diff(scan, axis=a) ** 2) / 9 for a in range(3)]

    found = hr.grid_cut(*problem(da.from_array(scan, 20)))
    assert 0.05 < found.mask.mean().compute() < 0.5
    assert_same(found, hr.grid_cut(*problem(scan)))


def test_graphs_and_tasks_stay_small(monkeypatch):
    sizes, cells, real = [], [], steps.Region.of

    def get(graph, keys):
        sizes.append(len(graph))
        return dask.get(graph, keys)

    def of(block, borders):
        cells.append(len(block.excess))
        return real(block, borders)

    monkeypatch.setattr(steps.Region, "of", of)
    with dask.config.set(scheduler=get):
        cut = hr.grid_cut(*chunked(seeded(24), 6))
    assert len(sizes) > 20 and max(sizes) <= 6 * 16 + 1 and max(cells) == 36
    assert len(cut.mask.dask) == 16 and cut.mask.chunks == ((6,) * 4,) * 2
    assert repr(cut) == f"<GridCut: value {cut.value}, a Dask mask of 576 cells>"
    assert_same(pickle.loads(pickle.dumps(cut)), hr.grid_cut(*seeded(24)))


def spoiled(value):
    array = np.ones((6, 6))
    array[4, 5] = value
    return da.from_array(array, 3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((spoiled(math.nan), 0, 1), "source_capacities at (4, 5) is NaN"),
        ((0, spoiled(-math.inf), 1), "sink_capacities at (4, 5) is negative (-inf)"),
        ((spoiled(1), 0, spoiled(-2)), "offset (1, 0) at (4, 5) is negative (-2.0)"),
        ((spoiled(1), 0, Fraction(1, 3)), "integers or floats"),
        ((spoiled(1), spoiled(1)[1:], 1), "arrays of one shape"),
        ((spoiled(1), 0, spoiled(1)[2:]), "of shape (6, 6) or (5, 6), not (4, 6)"),
        ((spoiled(1)[spoiled(1) > 0], 0, 1), "unknown size"),
        ((da.ma.masked_equal(spoiled(7), 7), 0, 1), "masked entries"),
        ((spoiled(1).map_blocks(lambda x: x[:1], dtype=float), 0, 1), "a chunk of shape (1, 3)"),
        ((da.ones((6, 6), dtype=int).map_blocks(lambda x: x / 2, dtype=int), 0, 1), "of float64"),
        ((da.ones((10**4,) * 3, chunks=-1), 0, 1), "needs about 196.45 TiB of memory"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(hr.InputError, match=re.escape(message)):
        hr.grid_cut(*arguments)


def test_unbounded_empty_and_unused_entries():
    with pytest.raises(hr.UnboundedError, match=r"\(4, 5\)"):
        hr.grid_cut(spoiled(math.inf), spoiled(math.inf), 1)
    with pytest.raises(hr.UnboundedError):
        hr.grid_cut(spoiled(math.inf), spoiled(math.inf)[::-1, ::-1], math.inf)
    assert hr.grid_cut(da.zeros((0, 3)), 0, 1).mask.compute().shape == (0, 3)
    assert hr.grid_cut(spoiled(9), 2, {(0, 1): spoiled(math.nan)}).value == 38


def test_running_out_of_memory_says_what_is_needed(monkeypatch):
    def fail(*_):
        raise MemoryError

    monkeypatch.setattr(steps, "region_of", fail)
    with pytest.raises(hr.InputError, match=r"\(6, 6\) needs about 4.78 kiB"):
        hr.grid_cut(*chunked(seeded(12), 6))


def test_progress_and_a_timeout_within_a_slow_task():
    told = []
    hr.grid_cut(*chunked(seeded(12), 6), progress=told.append)
    stages = [stage for stage, _ in itertools.groupby(progress.stage for progress in told)]
    assert stages[-4:] == ["checking", "building", "solving", "finding the cut"]
    assert told[-1].stats["phases"] > 0
    gate = threading.Event()

    def stuck(chunk, block_id=None):
        return chunk if block_id == (0,) or gate.wait(20) else None

    told.clear()
    slow = da.ones(4, chunks=2).map_blocks(stuck, meta=np.ones(0))
    with dask.config.set(scheduler="threads"), pytest.raises(hr.Timeout, match="checking"):
        hr.grid_cut(slow, 0, 1, timeout=0.6, progress=told.append, threads=2)
    gate.set()
    assert told[-1].fraction == 0.5


def test_a_cut_in_memory_imports_no_dask():
    code = "import headrace, sys; headrace.grid_cut([1], [2], 1); sys.exit('dask' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_cluster_that_loses_a_worker(tmp_path):
    problem, ended = seeded(32, 1 / 7), []
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": tmp_path}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, memory_limit="1GiB", **options) as cluster,
        Client(cluster) as client,
    ):
        processes = client.run(os.getpid)
        assert len({os.getpid(), *processes.values()}) == 3

        def end_one(progress):
            if not ended and progress.stats.get("phases", 0) >= 2:
                held = client.has_what()
                worker = max(held, key=lambda w: sum("discharge" in key[0] for key in held[w]))
                os.kill(processes[worker], getattr(signal, "SIGKILL", signal.SIGTERM))
                ended.append(processes[worker])

        found = hr.grid_cut(*chunked(problem, (11, 12)), progress=end_one)
        assert ended and ended[0] not in client.run(os.getpid, on_error="ignore").values()
        assert_same(found, hr.grid_cut(*problem))
        assert found.stats["phases"] > 2

        with pytest.raises(hr.InputError, match=r"about 3.38 GiB .* worker has 1.00 GiB"):
            hr.grid_cut(da.ones((512,) * 3, chunks=256), 0, 1)
        with pytest.raises(hr.InputError, match="is NaN"):
            hr.grid_cut(spoiled(math.nan), 0, 1)
        with pytest.raises(hr.Timeout):
            hr.grid_cut(
                da.ones(4).map_blocks(lambda x: time.sleep(1) or x, meta=np.ones(0)),
                0,
                1,
                timeout=0.3,
            )
