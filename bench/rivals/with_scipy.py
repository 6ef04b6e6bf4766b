"""SciPy's DOP853 on a small sample, with the equations in Python and no crossings."""

from collections.abc import Iterator
from functools import partial

from problems import dop853

from rivals import Entry, Job, trial_of


def entries(job: Job) -> Iterator[Entry]:
    solve = partial(dop853, job.rates, job.starts[: 1 if job.duration > 1000 else 4], job.duration)
    tolerances = (1e-5, 1e-8, 1e-11, 3e-14)
    yield Entry("one member at a time", [trial_of(partial(solve, each)) for each in tolerances])
