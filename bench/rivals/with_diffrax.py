"""Diffrax under jit and vmap. It is spared the crossings, since its events end a solve."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import diffrax
import jax
import numpy as np
from common import Array
from problems import tanh

from rivals import Entry, Job, slow_trial_of

jax.config.update("jax_enable_x64", True)
tanh.register(jax.core.Tracer, jax.numpy.tanh)

METHODS = {"Tsit5": (1e-5, 1e-7, 1e-9, 1e-11), "Dopri8": (1e-5, 1e-8, 1e-11, 1e-14)}


def _path(job: Job, method: str, start: Any, tolerance: Any, times: Any) -> Any:
    def rates(_: Any, s: Any, __: Any) -> Any:
        return jax.numpy.stack(job.rates([*s, *start[job.states :]]))

    return diffrax.diffeqsolve(
        diffrax.ODETerm(rates),
        getattr(diffrax, method)(),
        t0=0.0,
        t1=times[-1],
        dt0=None,
        y0=start[: job.states],
        saveat=diffrax.SaveAt(ts=times) if job.every else diffrax.SaveAt(t1=True),
        stepsize_controller=diffrax.PIDController(rtol=tolerance, atol=tolerance),
        max_steps=None,
        adjoint=diffrax.ForwardMode(),
    ).ys


def _solve(solver: Any, starts: Array, tolerance: float, times: Array) -> Array:
    return np.asarray(solver(starts, tolerance, times))


def entries(job: Job) -> Iterator[Entry]:
    starts = job.sample(6_400, 32)
    for method, tolerances in METHODS.items():
        if method == "Tsit5" and job.duration >= 100:  # where it takes several times as long
            continue
        batched = jax.vmap(partial(_path, job, method), in_axes=(0, None, None), out_axes=2)
        solver = jax.jit(batched).lower(starts, 1e-6, job.times).compile()
        trials = [
            slow_trial_of(partial(_solve, solver, starts, each), job)
            for each in job.tolerances(tolerances)
        ]
        yield Entry(method, trials)
