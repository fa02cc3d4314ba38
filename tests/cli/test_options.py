"""Every option that a command offers changes what it does."""

import gzip
import re
from pathlib import Path

import pytest
from reading import workbook

from headrace.cli import pairs as pairs_command
from headrace.cli.app import command_line
from headrace.runtime import job
from headrace.study import trial

COMMANDS = command_line().commands
ENDS = ["--source", "a", "--sink", "c"]
ROADS = "from,to,capacity,x,toll\na,b,4,1,2\nb,c,9,2,3\nc,a,1,1,1\na,c,2,0,9\n"
FILES = {
    "roads": ROADS,
    "far": ROADS.replace("from,to", "here,there"),
    "narrow": "from,to,capacity\na,b,4\na,b,4\nb,c,3\n",
    "gap": "from,to,capacity\na,b,\nb,c,9\n",
    "marked": "from,to,capacity\na,b,-1\nb,c,9\n",
    "back": "from,to,capacity\nb,a,4\nb,c,9\n",
    "typed": "from,to,capacity,Type\nb,a,4,Undirected\nc,b,9,Undirected\na,c,1,Undirected\n",
    "alike": "from,to,capacity\na,é,4\nc,x,1\n".replace("c,x", "e\u0301,c"),
    "square": "0 5 0\n0 0 7\n0 0 0\n",
    "comma": ',a,b,c\na,0,"1,234",0\nb,0,0,2000\nc,0,0,0\n',
    "greek": "from,to,capacity\na,βήτα,4\nβήτα,c,9\n".encode("iso8859-7"),
    "book": workbook(
        one=[["from", "to", "cap"], ["a", "c", 1]], two=[["from", "to", "cap"], ["a", "c", 2]]
    ),
    "packed": gzip.compress(ROADS.encode()),
    "long": ",a,b,c\na,0,1e4500,0\nb,0,0,2\nc,0,0,0\n",
    "stock": "node,supply,other\na,9,1\nc,-3,-1\n",
    "queries": "source,sink\na,c\n",
    "jobs": ",x,y\na,1,2\nb,4,3\n",
    "priced": "from,to,cost,Type\nb,a,4,Undirected\nc,b,9,Undirected\n",
    "twins": "from,to,cost\na,é,4\nc,e\u0301,1\n",
    "claim": "s 6\n",
}
# By option: the file that shows its effect, its value, and what else must be given with it.
READING = {
    "--tail": ("far", "here", "--head", "there"),
    "--head": ("far", "there", "--tail", "here"),
    "--capacity": ("roads", "x"),
    "--cost": ("roads", "toll"),
    "--lower": ("roads", "x"),
    "--default-capacity": ("gap", "3"),
    "--no-limit": ("marked", "-1"),
    "--undirected": ("back", None),
    "--directed": ("typed", None),
    "--exact-names": ("alike", None),
    "--format": ("square", "table"),
    "--decimal": ("comma", ","),
    "--encoding": ("greek", "iso8859-7"),
    "--sheet": ("book", "two"),
    "--max-line-length": ("roads", "5"),
    "--max-decompressed": ("packed", "5"),
    "--max-digits": ("long", "5000"),
}
SUPPLIED = ("--cost", "toll", "--supplies", "stock")
OTHERS = READING | {
    "--source": ("roads", "b"),
    "--sink": ("narrow", "b"),
    "--supplies": ("roads", "stock", "--cost", "toll"),
    "--supply": ("roads", "other", *SUPPLIED),
    "--demand": ("roads", "other", *SUPPLIED),
    "--partial": ("roads", None, *SUPPLIED),
    "--algorithm": ("roads", "dinic"),
    "--option": ("roads", "trees=false", "--algorithm", "king-rao-tarjan", "--json"),
    "--limit": ("roads", "1"),
    "--timeout": ("roads", "0"),
    "--threads": ("roads", "3"),
    "--flows": ("roads", "out.csv"),
    "--cut": ("roads", "out.csv"),
    "--plot": ("roads", "out.svg"),
    "--json": ("roads", None),
    "--nodes": ("roads", None),
    "--scheduler": ("roads", "somewhere"),
    "--family": ("roads", "ak", "--size", "30"),
    "--size": ("roads", "30", "--family", "dense"),
    "--seed": ("roads", "1", "--family", "rmf-long", "--size", "99", "--json"),
    "--output": ("roads", "out.csv"),
    "--count": ("roads", "phases", "--plot", "out.svg", "--algorithm", "dinic"),
}
FOR_ASSIGN = OTHERS | {
    "--cost": ("roads", "x"),
    "--directed": ("priced", None),
    "--exact-names": ("twins", None),
    "--maximize": ("jobs", None),
    "--sheet": ("book", "two", "--cost", "cap"),
}
OFFERED = [
    (name, option.opts[0])
    for name, command in COMMANDS.items()
    for option in command.params
    if option.param_type_name == "option" and not option.hidden
]


def plain_call(command, file, flag, others):
    """Return the arguments for a command, without the option."""
    ends = ["--source", "0", "--sink", "2"] if file == "square" else ENDS
    ends = [] if "--supplies" in (flag, *others) else ends
    only = [] if "--algorithm" in others else ["--algorithm", "auto"]
    return {
        "solve": [file, *ends],
        "pairs": [file, "queries"],
        "matching": [file],
        "assign": [file],
        "connectivity": [file, *ends],
        "verify": [file, "claim", *ends],
        "convert": [file, "out.graphml"],
        "compare": [file, *ends, *only],
        "generate": ["dense", "5"],
    }[command]


@pytest.fixture
def outcome(headrace, tmp_path, monkeypatch):
    """Return a function that tells a command's status, output, files and threads."""
    for name, data in FILES.items():
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
    seen, checked = [], job.checked_threads
    monkeypatch.setattr(job, "checked_threads", lambda n: seen.append(n) or checked(n))
    monkeypatch.setattr(
        pairs_command, "_client", lambda at, f=pairs_command._client: seen.append(at) or f(None)
    )
    monkeypatch.setattr(trial, "run_trial", lambda asked: trial.measure(asked) | {"seconds": 1})
    monkeypatch.setattr(trial, "_REPEATS", 0)

    def call(*args):
        seen.clear()
        done = headrace(*args)
        files = {path.name: path.read_bytes() for path in tmp_path.glob("out.*")}
        files = {
            name: re.findall(rb">([^<]+)</text>", data) or data for name, data in files.items()
        }
        for name in files:
            Path(name).unlink()
        assert done.status != 2 and "is ignored" not in done.err, done.err
        return done.status, done.out, done.status and done.err, files, {*seen}

    return call


@pytest.mark.parametrize(("command", "flag"), OFFERED)
def test_an_option_changes_something(command, flag, outcome):
    file, value, *others = (FOR_ASSIGN if command == "assign" else OTHERS)[flag]
    args = [command, *plain_call(command, file, flag, others), *others]
    if command == "convert" and flag in ("--source", "--sink", "--cost"):
        args[2:3] = ["out.min"] if flag == "--cost" else ["out.max", *ENDS]
    if command == "compare" and not {"--json", "--plot"} & {flag, *others}:
        args.append("--json")
    if command == "generate":
        args = args[:3]
    without, given = outcome(*args), outcome(*args, flag, *filter(None, [value]))
    assert without != given
    assert "does not apply" not in str(given[2])


@pytest.mark.parametrize(
    ("command", "flag"),
    [(name, p.opts[0]) for name, command in COMMANDS.items() for p in command.params if p.hidden],
)
def test_a_retired_option_is_taken_with_a_note(command, flag, headrace, outcome):
    file, value = READING[flag]
    done = headrace(command, *plain_call(command, file, flag, ()), flag, *filter(None, [value]))
    assert done.status == 0 and f"{flag} is ignored" in done.err
    assert flag not in headrace(command, "--help").out


def test_an_option_of_one_value_cannot_drop_the_first(headrace, outcome):
    done = headrace("solve", "roads", *ENDS, "--capacity", "x", "--capacity=toll")
    assert done.status == 2 and "given twice" in done.err
    assert headrace("solve", "roads", *ENDS, "--capacity", "x", "--capacity", "x").status == 0


@pytest.mark.parametrize(
    "args",
    [
        ["compare", "roads", *ENDS, "--algorithm", "dinic", "--seed", "3"],
        ["compare", "--family", "ak", "--size", "30", "--algorithm", "dinic", "--undirected"],
        ["compare", "roads", *ENDS, "--algorithm", "dinic", "--count", "phases"],
        ["convert", "roads", "out.csv", *ENDS],
    ],
)
def test_an_option_that_lacks_its_partner_gets_a_note(args, headrace, outcome):
    assert re.search("ignored|left out", headrace(*args).err)
