"""Race pseudoflow on a network against pseudoflow on its reverse.

The two can differ by ten times, since excess that starts on the larger side of the cut floods all
of that side before it is given up. Which side is larger is not known until the end. The racers also
start from different labels, so that few networks are bad for both.
"""

from __future__ import annotations

from functools import partial

from headrace.algorithms.pseudoflow import highest
from headrace.algorithms.stages.survey import has_more_excess
from headrace.engine.nets import Net, reversed_copy, take_flow, threads_for
from headrace.runtime.job import Job


def race(net: Net, job: Job, budget: int) -> bool:
    """Solve, or return False if no racer has finished after two heats of this much work.

    The favourite starts from the side with less to move. One thread gives it the first heat and the
    other racer the second. The network takes the winner's flow, or else the favourite's.
    """
    copy = reversed_copy(net, job)
    nets = (copy, net) if has_more_excess(net, job) else (net, copy)

    def run(heat: int, job: Job, racer: int) -> bool:
        exact = racer == 0 or heat == 1
        return highest.solve_within(nets[racer], job, budget, exact=exact)

    for heat in range(2):
        if threads_for(net, job) > 1:
            winner = job.race(partial(run, heat), 2)
        else:
            winner = heat if run(heat, job, heat) else None
        if winner is not None:
            break
    if nets[winner or 0] is copy:
        take_flow(net, copy, job)
    return winner is not None
