"""The peers. Each takes a tolerance to final states and seconds, and is compiled beforehand."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import diffrax
import heyoka
import jax
import numpy as np
from common import Array
from problems import STATE, Rates, dispersion, dop853

jax.config.update("jax_enable_x64", True)


@dataclass(frozen=True)
class Job:
    rates: Rates
    starts: Array
    duration: float
    section: int | None = None  # the component whose upward zeros are wanted


@dataclass(frozen=True)
class Solved:
    ends: Array
    seconds: float  # for each member
    compile_seconds: float = 0


def timed(call: Callable[[], Any]) -> tuple[Any, float]:
    began = time.perf_counter()
    return call(), time.perf_counter() - began


def _magnitude(u: Any) -> Any:
    return heyoka.select(heyoka.gt(u, 0.0), u, -u)


def with_heyoka(job: Job, tolerance: float) -> Solved:
    """Batches of twice the vector width. Crossings are located, and their times kept."""
    width, size = 2 * heyoka.recommended_simd_size(), job.starts.shape[1]
    symbols = heyoka.make_vars(*(f"s{i}" for i in range(min(size, STATE))))
    given = [*symbols, *(heyoka.par[i] for i in range(size - STATE))]
    rates = dispersion(given, _magnitude) if job.rates is dispersion else job.rates(given)
    system = list(zip(symbols, rates, strict=True))
    crossings: list[float] = []
    events = {}
    if job.section is not None:
        upwards = heyoka.event_direction.positive
        event = heyoka.nt_event_batch(
            symbols[job.section], lambda _, t, *__: crossings.append(t), direction=upwards
        )
        events["nt_events"] = [event]
    first = job.starts[:width, :STATE].T.copy()
    solver, compiling = timed(
        lambda: heyoka.taylor_adaptive_batch(system, first, tol=tolerance, **events)
    )

    def advance(batch: Array) -> Any:
        solver.set_time(0.0)
        solver.state[:] = batch.T[:STATE]
        if size > STATE:
            solver.pars[:] = batch.T[STATE:]
        solver.propagate_until(float(job.duration))
        return solver.state.T.copy()

    ends, seconds = timed(lambda: [advance(b) for b in job.starts.reshape(-1, width, size)])
    return Solved(np.concatenate(ends), seconds / len(job.starts), compiling)


def with_diffrax(job: Job, tolerance: float) -> Solved:
    """Dopri8 under jit and vmap. It is spared the crossings, since its events end a solve."""

    def end(start: Any) -> Any:
        term = diffrax.ODETerm(lambda _, s, __: jax.numpy.stack(job.rates([*s, *start[STATE:]])))
        control = diffrax.PIDController(rtol=tolerance, atol=tolerance)
        span = (0.0, job.duration, None)
        return diffrax.diffeqsolve(
            term,
            diffrax.Dopri8(),
            *span,
            start[:STATE],
            stepsize_controller=control,
            max_steps=None,
        ).ys[0]

    solver, compiling = timed(lambda: jax.jit(jax.vmap(end)).lower(job.starts).compile())
    ends, seconds = timed(lambda: np.asarray(solver(job.starts)))
    return Solved(ends, seconds / len(ends), compiling)


def with_scipy(job: Job, tolerance: float) -> Solved:
    """DOP853 on the first member, with no crossings."""
    ends, seconds = timed(lambda: dop853(job.rates, job.starts[:1], job.duration, tolerance))
    return Solved(ends, seconds)
