"""Diffrax under jit and vmap. It is spared the crossings, since its events end a solve."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import diffrax
import jax
import numpy as np
from common import Array
from problems import STATE

from rivals import Entry, Job, timed, trial_of

jax.config.update("jax_enable_x64", True)

METHODS = {"Tsit5": (1e-5, 1e-7, 1e-9, 1e-11), "Dopri8": (1e-5, 1e-8, 1e-11, 1e-14)}


def _end(job: Job, method: str, start: Any, tolerance: Any) -> Any:
    term = diffrax.ODETerm(lambda _, s, __: jax.numpy.stack(job.rates([*s, *start[STATE:]])))
    return diffrax.diffeqsolve(
        term,
        getattr(diffrax, method)(),
        t0=0.0,
        t1=job.duration,
        dt0=None,
        y0=start[:STATE],
        stepsize_controller=diffrax.PIDController(rtol=tolerance, atol=tolerance),
        max_steps=None,
        adjoint=diffrax.ForwardMode(),
    ).ys[0]


def _solve(solver: Any, starts: Array, tolerance: float) -> Array:
    return np.asarray(solver(starts, tolerance))


def entries(job: Job) -> Iterator[Entry]:
    starts = job.sample(12_800)
    for method, tolerances in METHODS.items():
        batched = jax.jit(jax.vmap(partial(_end, job, method), in_axes=(0, None)))
        lowered, tracing = timed(partial(batched.lower, starts, 1e-6))
        solver, compiling = timed(lowered.compile)
        trials = [trial_of(partial(_solve, solver, starts, each)) for each in tolerances]
        yield Entry(method, trials, tracing + compiling)
