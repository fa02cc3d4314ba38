"""The DIMACS readers and writers: what they take, what they refuse, and that nothing is lost."""

import io
import json
import math
import random
import tracemalloc
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import headrace as hr
from headrace.exact.numbers import Kind
from headrace.formats import text as text_layer
from headrace.formats.claims import read_solution
from headrace.formats.dimacs.solution import write_solution
from headrace.formats.limits import Limits
from headrace.model.network import numbers_of
from headrace.results.flow import exact_flows, exact_value
from headrace.runtime.job import Job

HEADER = "p max 4 5\nn 1 s\nn 4 t\n"
ARCS = "a 1 2 3\na 1 3 2\na 2 3 1\na 2 4 2\na 3 4 30\n"
CLEAN = HEADER + ARCS
SOLUTION = "s 5\nf 1 2 3\nf 1 3 2\nf 2 3 1\nf 2 4 2\nf 3 4 3\n"


def read(text, **options):
    return hr.read(io.BytesIO(text.encode() if isinstance(text, str) else text), **options)


def parallel(*capacities, **options):
    lines = "".join(f"a 1 2 {capacity}\n" for capacity in capacities)
    return read(f"p max 2 {len(capacities)}\nn 1 s\nn 2 t\n{lines}", **options)


def written(network, **terminals):
    out = io.BytesIO()
    hr.write(network, out, **terminals)
    return out.getvalue().decode()


def exactly(numbers):
    values, _, denominator, infinite = numbers.as_integers()
    return [
        math.inf if infinite is not None and infinite[index] else Fraction(count, denominator)
        for index, count in enumerate(values.tolist())
    ]


def contents(network):
    numbers = numbers_of(network)
    ends = network.tails.tolist(), network.heads.tolist()
    return network.nodes, network.source, network.sink, *ends, exactly(numbers), numbers.kind


def solution(text, network=None):
    return read_solution(io.BytesIO(text.encode()), network or read(CLEAN), Limits(), Job())


@pytest.fixture
def tiny_blocks(monkeypatch):
    monkeypatch.setattr(text_layer, "BLOCK_BYTES", 13)


def test_nodes_keep_the_names_of_the_file(mode):
    expected = (range(1, 5), 1, 4, [0, 0, 1, 1, 2], [1, 2, 2, 3, 3], [3, 2, 1, 2, 30], Kind.INT)
    assert contents(read(CLEAN)) == expected
    assert hr.min_cut(read(CLEAN)).source_side == {1}


SAVED_AS = {
    "comments": "c top\nc\n" + CLEAN.replace("\n", "\nc a 9 9 9\n") + "c----\nc",
    "blank lines": "\n \n" + CLEAN.replace("\n", "\n\t\n\n"),
    "tabs": CLEAN.replace(" ", "\t"),
    "padded": "  " + CLEAN.replace(" ", "     ").replace("\n", "  \n  "),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no final newline": CLEAN.rstrip(),
    "Ctrl-Z": CLEAN + "\x1a",
    "Ctrl-Z on the last arc": CLEAN.rstrip() + "\x1a",
    "sink first": "p max 4 5\nn 4 t\nn 1 s\n" + ARCS,
    "terminals last": "p max 4 5\n" + ARCS + "n 1 s\nn 4 t\n",
    "upper case": CLEAN.upper(),
    "signs and zeros": CLEAN.replace("a 1 3 2", "a 01 +3 +002"),
    "no-break spaces": CLEAN.replace(" ", "\u00a0"),
    "Latin-1 comment": ("c Köln\n" + CLEAN).encode("latin-1"),
    "UTF-8 mark": CLEAN.encode("utf-8-sig"),
    **{
        f"{encoding}{' marked' * bool(mark)}": f"{mark}c 水\r\n{CLEAN}".encode(encoding)
        for encoding in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
        for mark in ("", "\ufeff")
    },
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_every_way_of_saving_gives_the_clean_network(way, mode, request):
    clean = contents(read(CLEAN))
    assert contents(read(SAVED_AS[way])) == clean
    request.getfixturevalue("tiny_blocks")
    assert contents(read(SAVED_AS[way])) == clean


def test_loops_parallel_and_backward_arcs_and_isolated_nodes(mode):
    arcs = "a 1 1 9\na 1 2 3\na 1 2 4\na 2 1 5\na 2 3 0\n"
    network = read("p max 9 5\nn 1 s\nn 2 t\n" + arcs)
    assert (network.num_nodes, network.num_arcs, hr.max_flow(network).value) == (9, 5, 7)


def test_no_arcs_and_no_terminals():
    network = read("p max 3 0")
    assert (network.num_nodes, network.num_arcs, network.source) == (3, 0, None)


REFUSED = [
    (CLEAN + "x 1 2\n", "line 9: unknown line 'x 1 2'"),
    (CLEAN.replace("a 2 4", "a 2 5"), r"line 7: node 5 is outside 1\.\.4"),
    (CLEAN.replace("a 2 4", "a -2 4"), "line 7: node -2 is outside"),
    (CLEAN.replace("a 2 4", f"a {2**32 + 2} 4"), "line 7: node 4294967298 is outside"),
    (CLEAN.replace("a 2 4", f"a {2**64 + 2} 4"), "line 7: node 18446744073709551618 is outside"),
    (CLEAN.replace("a 2 4", "a 2.0 4"), "line 7: a node must be a whole number"),
    (CLEAN.replace("a 2 4", "a 0 4"), "line 7: .* from 0"),
    (CLEAN.replace("n 1 s", "n 0 s"), "line 2: .* from 0"),
    (CLEAN + "n 2 s\n", "line 9: a second source; the first is on line 2"),
    (CLEAN + "n 4 t\n", "line 9: a second sink"),
    (CLEAN.replace("n 4 t", "n 1 t"), "line 3: source and sink are the same"),
    (CLEAN.replace("n 4 t", "n 4 x"), "line 3: expected 'n NODE s' or"),
    (CLEAN.replace("4 30", "4 -30"), r"line 8: the capacity is negative \(-30\)"),
    (CLEAN.replace("4 30", "4 -inf"), "line 8: the capacity is negative"),
    (CLEAN.replace("4 30", "4 nan"), "line 8: the capacity is NaN"),
    (CLEAN.replace("4 30", "4 3,5"), "line 8: .* decimal point"),
    (CLEAN.replace("4 30", "4 3_0"), "line 8: the capacity is not a number"),
    (CLEAN.replace("4 30", "4 ٣"), "line 8: the capacity is not a number"),
    (CLEAN.replace("4 30", "4 3e"), "line 8: the capacity is not a number"),
    (CLEAN.replace("4 30", "4 3/0"), "line 8: .* divides by zero"),
    (CLEAN.replace("4 30", "4"), "line 8: expected 'a TAIL HEAD CAPACITY'"),
    (CLEAN.replace("4 30", "4.5"), "line 8: expected 'a TAIL HEAD CAPACITY'"),
    (CLEAN.replace("4 30", "4 0 30 1"), "line 8: expected 'a TAIL HEAD CAPACITY'"),
    (CLEAN.replace("a 3 4", "a3 4"), "line 8: unknown line"),
    (CLEAN.replace("a 3 4 30\n", ""), "line 7: the file ends after 4 of the 5 arcs .* cut off"),
    (CLEAN + "c\na 1 2 3\n", "line 10: more arcs than the 5"),
    (CLEAN + "p max 4 5\n", "line 9: a second 'p' line"),
    (CLEAN.replace("max", "max 1"), "line 1: expected 'p max NODES ARCS'"),
    ("a 1 2 3\np max 2 1\n", "line 1: a 'p max NODES ARCS' line must come before"),
    ("n 1 s\np max 2 0\n", "line 1: a 'p max NODES ARCS' line must come before"),
    ("p max -1 0\n", "line 1: the number of nodes is negative"),
    (f"p max {10**12} 1\n", "line 1: .* nodes are past the limit of 2,147,483,647"),
    (f"p max 2 {10**12}\n", "line 1: .* arcs are past the limit of 2,147,483,647"),
    (f"p max {'9' * 5000} 1\n", "line 1: .* past the limit"),
    ("", "the file is empty"),
    ("c nothing\n", "there is no 'p max"),
    (SOLUTION, "line 1: .* looks like a solution"),
]


@pytest.mark.parametrize(("text", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_a_bad_file_is_refused_by_line(text, message, mode, request):
    with pytest.raises(hr.InputError, match=message):
        read(text)
    request.getfixturevalue("tiny_blocks")
    with pytest.raises(hr.InputError, match=message):
        read(text.replace("\n", "\r\n"))


def test_memory_follows_the_arcs_and_not_the_header(interpreted):
    most = 2**31 - 1
    tracemalloc.start()
    try:
        network = read(f"p max {most} 1\nn 1 s\nn {most} t\na 1 {most} 7\n")
        with pytest.raises(hr.InputError, match="after 1 of the 2,147,483,647 arcs"):
            read(f"p max 2 {most}\na 1 2 7\n")
        assert tracemalloc.get_traced_memory()[1] < 1 << 23
    finally:
        tracemalloc.stop()
    assert hr.max_flow(network).value == 7


@pytest.mark.parametrize(
    ("capacities", "value"),
    [
        (["0.1", "0.2"], 0.3),
        (["1.49999e+006", "1", ".5", "5.", "-0.0"], 1499996.5),
        (["1E3"], 1000.0),
        ([2**63 - 1, 2**63, 10**3999], 2**64 - 1 + 10**3999),
        (["1/3", "0.5", "2"], Fraction(17, 6)),
        (["1e400"], Decimal("1e400")),
        (["1e-400", "0"], Decimal("1e-400")),
        (["1e308", "1.5e308"], Decimal("2.5e308")),
        (["1e4000"], Decimal("1e4000")),
    ],
    ids=range(9),
)
def test_numbers_count_as_written(capacities, value, mode):
    found = hr.max_flow(parallel(*capacities)).value
    assert (found, type(found)) == (value, type(value))


def test_infinity_leaves_integers_integers(mode):
    assert parallel("inf", 3, "+Infinity").capacities.tolist() == [math.inf, 3, math.inf]


def random_numeral(rng):
    def digits():
        return "".join(rng.choices("0001999", k=rng.choice([1, 2, 5, 17, 18, 19, 20, 45])))

    exponent = f"{rng.choice('eE')}{rng.choice(['', '+', '-'])}{rng.choice([0, 1, 7, 19, 1200])}"
    whole, decimal = digits(), f"{digits()}.{digits()}"
    edge = str(2**63 + rng.randint(-12, 2))
    return rng.choice([whole, decimal, whole + exponent, decimal + exponent, edge, f"{whole}/7"])


@pytest.mark.parametrize("block", [40, 1 << 20])
def test_random_numerals_match_fractions(block, mode, monkeypatch):
    monkeypatch.setattr(text_layer, "BLOCK_BYTES", block)
    rng = random.Random(1)
    for _ in range(300):
        texts = [random_numeral(rng) for _ in range(rng.randint(1, 4))]
        assert exactly(numbers_of(parallel(*texts))) == list(map(Fraction, texts))


@pytest.mark.parametrize(
    "number", ["1" * 4001, "0." + "1" * 4001, "1e4001", "1e-4001", "1/" + "3" * 4001], ids=range(5)
)
def test_the_limit_on_digits_is_named_and_can_be_raised(number, mode):
    with pytest.raises(hr.InputError, match=r"line 4: .* limit of 4,000; max_digits"):
        parallel(number)
    assert exactly(numbers_of(parallel(number, max_digits=4001))) == [Fraction(number)]


def test_absurd_exponents_and_denominators_are_refused():
    with pytest.raises(hr.InputError, match="exponent past the limit"):
        parallel("1e" + "9" * 5000)
    with pytest.raises(hr.InputError, match="common denominator is past the limit"):
        parallel(*(f"1/{10**30 + k}" for k in range(400)))


@pytest.mark.parametrize(
    "capacities",
    [
        [0, 5, 2**63 - 1],
        [10**3999, 1, math.inf],
        [0.1, 2.0, 1 / 3, math.inf],
        [5e-324, 1.7976931348623157e308, 0.0],
        [1.0, 2.0],
        [0.5, 2**60 + 1],
        [Fraction(1, 3), Fraction(5, 7), 2, math.inf],
        [Fraction(1, 2), Fraction(4)],
        [Decimal("1e4000"), Decimal("1e-4000")],
    ],
    ids=range(9),
)
def test_a_written_network_reads_back_exactly(capacities, mode):
    network = hr.Network([0] * len(capacities), [1] * len(capacities), capacities)
    again = read(written(network, source=0, sink=1))
    assert contents(again)[1:] == (1, 2, *contents(network)[3:])
    assert contents(read(written(again))) == contents(again)


def test_random_floats_come_back_as_the_same_array(mode):
    floats = np.random.default_rng(0).random(500) * 10.0 ** np.arange(-250, 250)
    again = read(written(hr.Network([0] * 500, [1] * 500, floats)))
    assert numbers_of(again).values.tobytes() == floats.tobytes()


def test_decimals_keep_their_values():
    again = read(written(hr.Network([0, 0], [1, 1], [Decimal("0.10"), Decimal("2.125")])))
    assert exactly(numbers_of(again)) == [Fraction("0.1"), Fraction("2.125")]


def test_an_integer_past_pythons_own_limit_is_written():
    text = written(hr.Network([0], [1], [10**5000 + 1]))
    assert read(text, max_digits=5001).capacities[0] == 10**5000 + 1


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("unit", [1, 0.1, Fraction(1, 3), 2**70])
def test_names_directions_and_sets_give_the_same_cut_when_read_back(directed, unit, interpreted):
    rng, names = random.Random(2), list("abcdefg")
    for trial in range(20):
        rows = [(*rng.choices(names, k=2), unit * rng.randint(0, 4)) for _ in range(14)]
        rows += [("c", "d", math.inf)] * (trial % 2)
        network = hr.Network.from_edges(rows, nodes=names, directed=directed)
        ends = {"source": names[: rng.randint(1, 2)], "sink": set(names[rng.randint(5, 6) :])}
        cut, again = hr.min_cut(network, **ends), hr.min_cut(read(written(network, **ends)))
        assert (again.value, type(again.value)) == (cut.value, type(cut.value))
        assert again.mask[:7].tolist() == cut.mask.tolist()


def test_comments_record_the_names():
    class Odd:
        def __repr__(self):
            return "x\na 1 2 99"

    text = written(hr.Network.from_edges([("lake\n", ("水", 2), 4)], nodes=[Odd()]))
    assert "c Node 2 is 'lake\\n'\nc Node 3 is ('水', 2)\n" in text
    assert read(text).num_arcs == 1
    assert "are the network's 0 to 1" in written(hr.Network([0], [1], [1]))


def test_nodes_named_one_to_n_keep_their_names():
    network = hr.Network.from_edges([(3, 1, 5), (1, 2, 6)])
    assert written(network, source=3, sink=2) == "p max 3 2\nn 3 s\nn 2 t\na 3 1 5\na 1 2 6\n"


def test_a_lone_terminal_of_a_file_is_kept_and_bad_ones_are_refused():
    assert written(read("p max 2 0\nn 2 t\n")) == "p max 2 0\nn 2 t\n"
    with pytest.raises(hr.InputError, match=r"source \(9\) is not in the network"):
        written(read(CLEAN), source=9)


@pytest.mark.parametrize(
    "capacities", [(3, 4), ("0.1", "0.25"), ("1/3", "2"), ("1e4000", "1e-4000")], ids=range(4)
)
def test_a_solution_reads_back_exactly(capacities, mode):
    network, out = parallel(*capacities), io.BytesIO()
    flow = hr.max_flow(network)
    write_solution(out, network, flow, "a flow")
    value, flows = solution(out.getvalue().decode(), network)
    assert (value, exactly(flows)) == (exact_value(flow), exactly(exact_flows(flow)))


def test_a_solution_may_hold_its_value_alone():
    assert solution("c published\r\ns 5") == (5, None)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SOLUTION[4:], "no 's VALUE' line"),
        (SOLUTION + "s 5\n", "line 7: a second 's' line"),
        (SOLUTION.replace("f 2 3", "f 3 2"), "line 4: this flow is on 3 -> 2, but .* 2 -> 3"),
        (SOLUTION[:-8], "line 5: .* 4 of the problem's 5 arcs"),
        (SOLUTION + "f 1 2 0\n", "line 7: more flows than"),
        (SOLUTION.replace("4 3", "4 inf"), "line 6: the flow is infinite"),
        ("s five\n", "line 1: the value is not a number"),
        (CLEAN, "line 1: .* looks like a problem"),
    ],
    ids=range(8),
)
def test_a_bad_solution_is_refused_by_line(text, message, mode, tiny_blocks):
    with pytest.raises(hr.InputError, match=message):
        solution(text)


def mutated(text, rng):
    pieces = [*" \t\n\r\0\x1a\x0c-+./eE019acfnpst\ufeffé", "inf", "9" * 20, "e-999", " 0 ", ""]
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(text) + 1)
        text = text[:at] + rng.choice(pieces) + text[at + rng.choice([0, 0, 1, 1, 8]) :]
    return text


def outcome(reader, text):
    try:
        return reader(text)
    except hr.InputError as error:
        assert str(error).isprintable()
        return None


def test_fuzzed_problems_are_read_alike_by_the_kernel_and_by_python(mode):
    rng, taken = random.Random(3), 0
    for _ in range(1500):
        text = HEADER + mutated(ARCS, rng) if rng.random() < 0.7 else mutated(CLEAN, rng)
        found = outcome(lambda text: contents(read(text)), text)
        # The kernel leaves a line with a no-break space to Python.
        assert found == outcome(lambda text: contents(read(text)), text.replace(" ", "\u00a0"))
        taken += found is not None
    assert 50 < taken < 1000


def test_fuzzed_solutions_raise_only_input_errors(mode):
    rng, network = random.Random(4), read(CLEAN)
    texts = [mutated(SOLUTION, rng) for _ in range(1000)]
    found = [outcome(lambda text: solution(text, network), text) for text in texts]
    assert 20 < sum(claim is not None for claim in found) < 700


def test_a_file_of_several_blocks(compiled):
    rng = np.random.default_rng(5)
    arrays = rng.integers(0, 50_000, (3, 150_000))
    text = written(hr.Network(*arrays))
    network = read(text)
    assert np.array_equal([network.tails, network.heads, network.capacities], arrays)
    with pytest.raises(hr.InputError, match=f"line {text.count(chr(10)) + 1}: unknown"):
        read(text + "?")


def test_published_files_give_their_known_answers(shared_data, compiled):
    answers = json.loads((shared_data / "answers.json").read_text())
    assert {name: hr.min_cut(hr.read(shared_data / name)).value for name in answers} == answers
