"""SciPy's DOP853 on a small sample, with the equations in Python and no crossings."""

from collections.abc import Iterator
from functools import partial

from problems import dop853_paths

from rivals import Entry, Job, slow_trial_of


def entries(job: Job) -> Iterator[Entry]:
    starts = job.starts[: 1 if job.duration >= 100 else 4]
    solve = partial(dop853_paths, job.rates, starts, job.states)
    trials = (
        slow_trial_of(partial(solve, tolerance=tolerance), job)
        for tolerance in job.tolerances((1e-5, 1e-8, 1e-11, 3e-14))
    )
    yield Entry("one member at a time", trials)
