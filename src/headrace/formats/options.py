"""The options of `read` that say what a file means."""

from __future__ import annotations

import codecs
from collections.abc import Mapping
from typing import Any, NamedTuple

from headrace.errors import InputError, show
from headrace.exact.intake import exact_numbers
from headrace.exact.numbers import Numbers
from headrace.formats.limits import Limits, checked_limits
from headrace.formats.numerals import exact_text
from headrace.model.notes import Notes

FORMATS = (
    "dimacs", "table", "matrix", "costs", "excel", "parquet", "tntp", "graphml", "gml", "json",
    "pajek", "metis", "mtx",
)  # fmt: skip
_FOR_ANY_FILE = ("format", "directed", "unit_capacities", "exact_names")
_NOT_THE_USERS = ("two_sided", "finds_costs", "of_costs", "shared")


class Options(NamedTuple):
    """None leaves each to the file."""

    format: str | None = None
    tail: str | int | None = None  # a column's name, or its number from 1
    head: str | int | None = None
    capacity: str | int | None = None
    cost: str | int | None = None
    lower: str | int | None = None  # "" if there are no lower bounds, whatever the titles
    default_capacity: str | None = None  # as text
    no_limit: str | None = None  # as text
    unit_capacities: bool | None = None
    directed: bool | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    exact_names: bool | None = None
    two_sided: bool = False  # tails and heads are to be matched
    finds_costs: bool = False  # costs under a usual title are read without being named
    of_costs: bool = False  # a matrix holds costs
    shared: tuple[str, ...] = ()  # the options that another file may have a use for

    @property
    def assigns(self) -> bool:
        """Whether the file is read for the costs of pairs."""
        return self.two_sided and self.finds_costs

    def note_units(self, notes: Notes, subject: str) -> None:
        """Note what capacities were taken to be, unless that was asked for."""
        if not self.default_capacity and not self.unit_capacities:
            notes.assume(f"{subject} no capacities, so each is 1")

    def allow(self, kind: str, *names: str) -> None:
        """Refuse an option that this kind of file has no use for."""
        for name, value in self._asdict().items():
            if value is not None and name not in (
                *_FOR_ANY_FILE,
                *_NOT_THE_USERS,
                *self.shared,
                *names,
            ):
                raise InputError(f"{flag(name)} does not apply to {kind}")


def flag(name: str) -> str:
    """Return an option as both Python and the command line spell it."""
    return f"{name} (--{name.replace('_', '-')})"


def checked_options(given: Mapping[str, Any]) -> tuple[Options, Limits]:
    """Split a user's keywords into options and limits."""
    names = tuple(name for name in Options._fields if name not in _NOT_THE_USERS)
    if unknown := [name for name in given if name not in names + Limits._fields]:
        known = ", ".join([*names, "progress", "timeout", *Limits._fields])
        raise InputError(f"read has no option {unknown[0]!r}; it has {known}")
    own = {name: given[name] for name in names if given.get(name) is not None}
    for name, choices in (
        ("format", FORMATS),
        ("decimal", (".", ",")),
        ("directed", (True, False)),
        ("unit_capacities", (True, False)),
        ("exact_names", (True, False)),
    ):
        if name in own and own[name] not in choices:
            raise InputError(f"{name} must be one of {choices}, not {show(repr(own[name]))}")
    if "encoding" in own:
        try:
            codecs.lookup(own["encoding"])
        except (LookupError, TypeError):
            raise InputError(f"there is no encoding {show(repr(own['encoding']))}") from None
    if "default_capacity" in own:
        own["default_capacity"] = _as_text(own["default_capacity"])
    if "no_limit" in own:
        own["no_limit"] = _mark(own["no_limit"])
        if own["no_limit"] in ("", "nan"):  # an empty cell
            own["default_capacity"] = own.get("default_capacity", "inf")
    if own.get("format") == "costs":
        own |= {"format": "matrix", "of_costs": True}
    limits = checked_limits({name: given[name] for name in Limits._fields if name in given})
    return Options(**own), limits


def _mark(given: Any) -> str:
    if isinstance(given, str | float):
        return given.strip() if isinstance(given, str) else repr(float(given))
    exact = exact_numbers([given], lambda _: "no_limit", signed=True)
    return exact_text(exact.total(), exact.kind)


def _as_text(number: Any) -> str:
    if isinstance(number, float) and number >= 0:
        return repr(float(number))  # as it would be written in the file
    exact: Numbers = exact_numbers([number], lambda _: "the default capacity")
    return "inf" if exact.infinite is not None else exact_text(exact.total(), exact.kind)
