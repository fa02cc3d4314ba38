"""The commands `matching`, `connectivity` and `pairs`."""

import json
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_matching(headrace):
    status, out, err = headrace("matching", EXAMPLES / "skills.csv")
    assert (status, err) == (0, "") and "3 pairs" in out and "Ana   painting" in out
    found = json.loads(headrace("matching", EXAMPLES / "skills.csv", "--json").out)
    assert found["cover"] == {"left": ["Ana", "Dee"], "right": ["welding"]}


@pytest.mark.parametrize(
    ("text", "pairs"),
    [
        ("left,right,score\na,x,-3\nb,y,good\n", [["a", "x"], ["b", "y"]]),
        ("%%MatrixMarket matrix coordinate real general\n2 3 2\n1 3 -1\n2 1 0\n", [[1, 3], [2, 1]]),
        ("%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 -1\n", [[2, 1], [1, 2]]),
        ("left,right\n", []),
    ],
)
def test_matching_reads_only_the_edges(headrace, text, pairs):
    status, out, err = headrace("matching", "-", "--json", stdin=text)
    said = "headrace: the column score is not used\n" * ("score" in text)
    assert (status, err, json.loads(out)["pairs"]) == (0, said, pairs)


def test_matching_says_what_it_cannot_tell(headrace):
    text = "tutor,pupil\nAna,Bo\n"
    assert "tutor -> pupil counts as an edge" in headrace("matching", "-", stdin=text).err
    named = headrace("matching", "-", "--tail", "tutor", "--head", "pupil", stdin=text)
    assert "1 pair\n" in named.out and not named.err
    assert (
        "node 2 is first in one"
        in headrace("matching", "-", "--undirected", stdin="1 2\n2 3\n").err
    )


@pytest.mark.parametrize(
    ("name", "size"), [("lp_afiro.mtx", 27), ("west0067.mtx", 67), ("bcsstk13.mtx.gz", 2003)]
)
def test_known_matchings(headrace, shared_data, name, size):
    assert (
        json.loads(headrace("matching", shared_data / "matrices" / name, "--json").out)["size"]
        == size
    )


def test_connectivity(headrace):
    def ask(*options):
        bowtie = "from,to\na,b\nb,m\nm,a\nm,c\nc,d\nd,m\n"
        return headrace("connectivity", "-", *options, stdin=bowtie)

    assert ask().out.startswith("Edge connectivity of the network: 1\n")
    assert json.loads(ask("--undirected", "--json").out)["value"] == 2
    assert json.loads(ask("--nodes", "--undirected", "--json").out)["separator"] == ["m"]
    pair = json.loads(ask("--source", "a", "--sink", "b", "--json").out)
    assert pair["separator"] == [{"tail": "a", "head": "b"}]
    assert "direct arcs" in ask("--nodes", "--source", "a", "--sink", "b").out
    assert "give --sink" in ask("--source", "a").err


def test_pairs(headrace):
    status, out, _ = headrace("pairs", EXAMPLES / "pipes.csv", EXAMPLES / "pairs.csv")
    assert status == 0 and out in (EXAMPLES.parent / "docs" / "command-line.md").read_text("utf-8")
    status, out, err = headrace("pairs", EXAMPLES / "pipes.max", "-", "--json", stdin="1 99\n1 8\n")
    bad, good = json.loads(out)
    assert status == 1 and "1 of 2 pairs failed" in err and "99" in bad["error"]
    assert good["value"] == sum(arc["capacity"] for arc in good["cut"]) == 75
