"""What it takes for a network to suit each of `auto`'s stages."""

from __future__ import annotations

from headrace.algorithms.stages import halves
from headrace.algorithms.stages.attempt import Attempt
from headrace.engine.residual import Residual

_LIKE_A_TREE = 0.6  # random networks have about 1; maps, meshes, volumes and mines under 0.5


def always(_: Attempt) -> bool:
    """Any network suits it."""
    return True


def mostly_trees(attempt: Attempt) -> bool:
    """It has hardly more arcs than nodes."""
    net = attempt.net
    return isinstance(net, Residual) and 1 << 12 < len(net.room) < 2.2 * len(net.excess)


def random_and_unit(attempt: Attempt) -> bool:
    """Such networks need few phases."""
    return attempt.survey.unit and _is_random(attempt)


def small_world(attempt: Attempt) -> bool:
    """There the searches from a few terminals meet before they have seen much."""
    few = not attempt.tried and _has_few_terminals(attempt)
    return isinstance(attempt.net, Residual) and few and not splits(attempt)


def random_and_wide(attempt: Attempt) -> bool:
    """Most of its flow finds a way at once, if terminals are many or a search found them near."""
    near = bool(attempt.tried) or not _has_few_terminals(attempt)
    return near and not attempt.survey.unit and _is_random(attempt)


def few_left(attempt: Attempt) -> bool:
    """The rest must look for the last deficits, and finds them soonest from both ends."""
    return attempt.tried[-1:] == ["pseudoflow"]


def local_flow(attempt: Attempt) -> bool:
    """In noisy or sharp images, most flow has only a few arcs to go."""
    survey = attempt.survey
    local = min(survey.fed, survey.drained) > 1 / 8 and survey.local > 0.6
    return not attempt.tried and local and attempt.branching < _LIKE_A_TREE


def scattered_local_flow(attempt: Attempt) -> bool:
    """The same, among points in no order, which cannot be taken in blocks."""
    scattered = isinstance(attempt.net, Residual) and attempt.survey.span > 1 / 16
    return scattered and local_flow(attempt)


def splits(attempt: Attempt) -> bool:
    """Few arcs join the halves of the nodes, and each half has its share of the work."""
    survey = attempt.survey
    shared = halves.are_alike(survey) or halves.way_across(survey) != 0
    return attempt.size > 1 << 17 and survey.span < 1 / 25 and shared


def narrow_seam(attempt: Attempt) -> bool:
    """Little flow is left, and a search near the seam finds it."""
    return attempt.halved and attempt.survey.span < 1 / 100


def relabelling(attempt: Attempt) -> bool:
    """Relabels stopped push-relabel, and not long paths."""
    return attempt.relabelling


def _is_random(attempt: Attempt) -> bool:
    return not splits(attempt) and attempt.branching >= _LIKE_A_TREE


def _has_few_terminals(attempt: Attempt) -> bool:
    return attempt.survey.fed + attempt.survey.drained < 1 / 6
