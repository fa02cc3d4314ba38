"""The errors that Headrace raises, and how their messages show names and numbers."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction

from headrace.pickling import moved_from, public

__getattr__ = moved_from(__name__)

_LONGEST_SHOWN = 60
_ENDS_SHOWN = 6
_MOST_SUGGESTED = 3


@public
class HeadraceError(Exception):
    """The base of every error that Headrace raises."""


@public
class InputError(HeadraceError, ValueError):
    """The input is wrong or past a limit. The message names the arc, node or line."""


@public
class UnboundedError(HeadraceError):
    """Arcs of infinite capacity join source to sink. `path` lists the nodes along them."""

    def __init__(self, message: str, path: Sequence[Hashable] = ()) -> None:
        super().__init__(message)
        self.path = list(path)


@public
class VerificationError(HeadraceError):
    """A flow is not feasible or not maximum. The message names the arc, node or path."""


@public
class Timeout(HeadraceError, TimeoutError):
    """The time allowed by `timeout` ran out."""


class Unavailable(HeadraceError):
    """This machine or process cannot compile or run machine code. The message says why."""


@public
class HeadraceWarning(UserWarning):
    """A network was read on an assumption that could be wrong. Its `notes` have it too."""


def warn(text: str, category: type[Warning] = HeadraceWarning) -> None:
    """Warn, from the line of the caller's own program."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("headrace."):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, category, stacklevel=level)


def nearest(name: object, known: Iterable[object]) -> str:
    """Return the end of a message that suggests the names most like this one, if any are."""
    import difflib

    by_text = {str(other).casefold(): other for other in known}
    text = show(name).casefold() if isinstance(name, int) else str(name).casefold()[:200]
    close = difflib.get_close_matches(text, by_text, _MOST_SUGGESTED)
    close += [other for other in by_text if len(text) > 2 and text in other and other not in close]
    names = [show(repr(by_text[other])) for other in close[:_MOST_SUGGESTED]]
    return f"; did you mean {' or '.join(names)}?" if names else ""


def show(thing: object) -> str:
    """Return a name or number as short, printable text."""
    if isinstance(thing, Fraction) and thing.denominator != 1:
        return f"{show(thing.numerator)}/{show(thing.denominator)}"
    if isinstance(thing, int | Fraction) and not isinstance(thing, bool):
        thing = Decimal(int(thing))  # str() refuses an integer of thousands of digits
    text = str(thing)
    if len(text) > _LONGEST_SHOWN:
        text = f"{text[:24]}...{text[-12:]} ({len(text):,} characters)"
    return text if text.isprintable() and text.strip() == text and text else repr(text)


def show_some(things: Sequence[object]) -> str:
    """Return names as a list, without the end of a long one."""
    more = f" and {len(things) - _ENDS_SHOWN:,} more" if len(things) > _ENDS_SHOWN else ""
    return ", ".join(map(show, things[:_ENDS_SHOWN])) + more


def unbounded_along(path: Sequence[Hashable], notes: Iterable[str]) -> UnboundedError:
    """Return the error for this path of infinite arcs. A network's notes may tell the cause."""
    fault = f"the flow is unbounded: every arc along {show_path(path)} has infinite capacity"
    return UnboundedError("; ".join([fault, *(n for n in notes if "infinite" in n)]), path)


def show_path(nodes: Sequence[Hashable]) -> str:
    """Return a path as text, without the middle of a long one."""
    if len(nodes) <= 3 * _ENDS_SHOWN:
        return " -> ".join(map(show, nodes))
    start, end = show_path(nodes[:_ENDS_SHOWN]), show_path(nodes[-_ENDS_SHOWN:])
    return f"{start} -> ({len(nodes) - 2 * _ENDS_SHOWN:,} more) -> {end}"
