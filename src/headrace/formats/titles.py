"""What the titles of columns and attributes say of the numbers under them."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from headrace.errors import InputError, show
from headrace.formats.options import Options, flag
from headrace.model.notes import Notes

# In each list, an earlier title is preferred.
_UPPER = (
    "upper", "upperbound", "upperbounds", "ub", "max", "maxcapacity", "maxcap", "maxflow",
    "maximum", "upperlimit", "uppercapacity", "uppercap",
)  # fmt: skip
CAPACITIES = ("capacity", "capacities", "cap", *_UPPER, "weight")
LOWER_BOUNDS = (
    "lower", "lowerbound", "lowerbounds", "lb", "min", "mincapacity", "mincap", "minflow",
    "minimum", "lowerlimit", "lowercapacity", "lowercap",
)  # fmt: skip
_LIKE_A_BOUND = re.compile(r"^(low|high|l|lo)$|lower|upper|bounds?$|minim|maxim|reversecap")
COSTS = ("cost", "costs", "unitcost", "costperunit", "price", "unitprice", "toll", "fare")
PAIR_COSTS = (*COSTS, "weight", "score", "rank", "value", "profit", "distance", "time")
OF_NAMES = ("", "name", "index", "row", "no", "number")  # as `plain` has them, without "id"
_AMOUNTS = {  # a tableau's; the first two of each can mean nothing else
    "supply": ("supply", "supplies", "stock", "capacity", "available", "availability", "output"),
    "demand": ("demand", "demands", "requirement", "requirements", "required", "need", "orders"),
}
_MOST_NAMED = 12


def plain(title: str) -> str:
    """Return "from" for "From_Node", and "capacity" for "Capacity (MW)"."""
    words = re.sub(r"[^a-z0-9]", "", re.split(r"[(\[]", title.lower())[0])
    return re.sub(r"(node)?(id)?$", "", words, count=1)


def role_of(title: str, usual: bool = False) -> str | None:
    """Return "supply" or "demand" if a row or column with this title would hold those."""
    bare = plain(title).removeprefix("total")
    return next(
        (role for role, own in _AMOUNTS.items() if bare in own[: 2 if usual else None]), None
    )


def is_position(given: object) -> bool:
    """Return whether an option gives a column by its number."""
    numeric = isinstance(given, str) and given.isascii() and given.isdigit() and len(given) < 9
    return isinstance(given, int) or numeric


def matches(titles: Sequence[str], given: str | int | None, usual: Sequence[str]) -> list[int]:
    """Return the positions of the title that was given, or else of the first usual one there is."""
    if given is not None:
        if is_position(given):
            return [int(given) - 1] if 0 < int(given) <= len(titles) else []
        exact = [place for place, title in enumerate(titles) if title == given]
        return exact or [p for p, t in enumerate(titles) if t.lower() == str(given).lower()]
    bare = [plain(title) for title in titles]
    name = next((name for name in usual if name in bare), None)
    return [place for place, title in enumerate(bare) if title == name]


def place_of(
    titles: Sequence[str],
    role: str,
    usual: Sequence[str],
    options: Options,
    taken: Collection[int | None] = (),
    noun: str = "column",
) -> int | None:
    """Return where the option of this name points, or else a usual title that is not taken."""
    given = getattr(options, role)
    free = ["" if given is None and at in taken else title for at, title in enumerate(titles)]
    if len(found := matches(free, given, usual)) > 1:
        names = ", ".join(show(titles[place]) for place in found)
        raise InputError(f"the {noun}s {names} could each be the {role}; {flag(role)} chooses")
    if not found and given is not None:
        known = f" among {', '.join(map(show, titles[:30]))}" if titles else ", nor any other"
        raise InputError(f"there is no {noun} {show(given)}{known}; {flag(role)} names it")
    return found[0] if found else None


def amount_places(
    titles: Sequence[str],
    options: Options,
    notes: Notes,
    ends: Collection[int | None] = (),
    noun: str = "column",
) -> dict[str, int]:
    """Return the place of each kind of amount that there is: see `amounts.NOUNS`."""
    places: dict[str, int | None] = {}
    named = [
        place_of(titles, role, (), options, noun=noun)
        for role in ("capacity", "cost", "lower")
        if getattr(options, role) != ""
    ]
    for role, usual in (
        ("capacity", () if options.assigns else CAPACITIES),
        ("cost", PAIR_COSTS if options.assigns else (*COSTS, "weight") * options.finds_costs),
        ("lower", () if options.unit_capacities else LOWER_BOUNDS),
    ):
        if getattr(options, role) != "":
            taken = [*ends, *named, *places.values()]
            places[role] = place_of(titles, role, usual, options, taken, noun)
    found = {role: place for role, place in places.items() if place is not None}
    if len({*found.values()}) < len(found):
        raise InputError(f"the capacity, the cost and the lower bound each need their own {noun}")
    one_way = not options.two_sided and options.directed is not False
    for role in [role for role in ("capacity", "cost") if one_way and role in found]:
        if reverse := matches(titles, None, [f"reverse{plain(titles[found[role]])}"]):
            found[f"reverse_{role}"] = reverse[0]
    if options.unit_capacities and "reverse_capacity" not in found:
        found.pop("capacity", None)
    for role, place in found.items():
        obvious = role.startswith("reverse") or plain(titles[place]) in (*CAPACITIES[:3], "cost")
        if not obvious and getattr(options, role) is None:
            what = "lower bounds" if role == "lower" else f"the {role}"
            notes.assume(f"the {noun} {show(titles[place])} is taken as {what}")
    return found


def note_unused(
    titles: Sequence[str], options: Options, notes: Notes, noun: str = "column"
) -> None:
    """Name what is not read. It is a warning where that looks like a bound on the flow."""
    if not titles:
        return
    more = f" and {len(titles) - _MOST_NAMED:,} more" if len(titles) > _MOST_NAMED else ""
    names = ", ".join(map(show, titles[:_MOST_NAMED])) + more
    text = (
        f"the {noun}s {names} are not used"
        if len(titles) > 1
        else f"the {noun} {names} is not used"
    )
    bare = set() if options.unit_capacities else set(map(plain, titles))
    if options.cost is None and not options.finds_costs and bare & {*COSTS, "demand", "supply"}:
        text += f"; a cheapest flow needs {flag('cost')}"
    bounds = bare & {*_UPPER, *LOWER_BOUNDS} or any(map(_LIKE_A_BOUND.search, bare))
    chosen = options.capacity is not None or options.lower is not None
    (notes.doubt if bounds and not chosen else notes.assume)(text)
