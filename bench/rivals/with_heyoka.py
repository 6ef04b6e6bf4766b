"""heyoka's Taylor method in batch mode, with fast math. It is spared the crossings."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import Any

import heyoka
import numpy as np
from common import Array
from problems import STATE, THRUST_RAMPS, Rates, autopilot, dispersion, dop853, tanh

from rivals import LANES, Entry, Job, batches_of, trial_of

heyoka.llvm_state.set_diskcache_enabled(False)
tanh.register(heyoka.expression, heyoka.tanh)

TOLERANCES = (1e-4, 1e-6, 1e-8, 1e-10, 1e-12, 1e-14, 1e-16)
DRAGS = 6
COOLDOWN = 1e-4  # heyoka's own choice is zero at the start from rest, and then it never ends


def _symbols(states: int, size: int) -> list[Any]:
    state = heyoka.make_vars(*(f"s{i}" for i in range(min(size, states))))
    return [*state, *(heyoka.par[i] for i in range(size - states))]


def _flip(parameter: int) -> Callable[[Any, int, int], bool]:
    def flip(solver: Any, sign: int, lane: int) -> bool:
        if sign:
            solver.pars[parameter, lane] = sign
        return True

    return flip


def _with_events(given: list[Any]) -> tuple[list[Any], dict[str, Any]]:
    """A Taylor series cannot pass the kink of |u|. The last parameters are the signs of each u, and
    an event flips them."""
    events: list[Any] = []

    def size(u: Any) -> Any:
        parameter = len(given) - DRAGS + len(events)
        events.append(heyoka.t_event_batch(u, callback=_flip(parameter - STATE), cooldown=COOLDOWN))
        return given[parameter] * u

    return dispersion(given[:-DRAGS], size), {"t_events": events}


def _first_signs(starts: Array) -> Array:
    """Every u starts at zero, so its sign is that of a moment later."""
    speeds: list[Any] = []

    def size(u: Any) -> Any:
        speeds.append(u)
        return u

    soon = dop853(dispersion, starts, 1e-2, 1e-10)
    dispersion(list(np.hstack([soon, starts[:, STATE:]]).T), size)
    return np.asarray(np.where(np.array(speeds).T < 0, -1.0, 1.0))


def _system(rates: Rates, states: int, size: int, kinks: str) -> tuple[list[Any], dict[str, Any]]:
    """The equations, and the options that they need."""
    given = _symbols(states, size)
    options: dict[str, Any] = {}
    if kinks == "kinks as events":
        slopes, options = _with_events(given)
    elif kinks == "kinks smoothed":
        slopes = dispersion(given, lambda u: heyoka.sqrt(u * u + 1e-10))
    elif rates is autopilot:  # it never goes astern, and two parameters give its thrust's ramp
        thrust = heyoka.par[size - states] + heyoka.par[size - states + 1] * given[states - 1]
        slopes = [*autopilot(given, thrust, lambda u: u)[:-1], heyoka.expression(1.0)]
    else:
        slopes = rates(given)
    return list(zip(given, slopes, strict=False)), options


@cache
def _compiled(
    rates: Rates, states: int, size: int, kinks: str, width: int, tolerance: float
) -> Any:
    system, options = _system(rates, states, size, kinks)
    first = np.ones((len(system), width))
    return heyoka.taylor_adaptive_batch(
        system, first, tol=tolerance, fast_math=True, force_avx512=True, **options
    )


def _stretches(job: Job) -> list[tuple[slice, Array, Array]]:
    """For each ramp of the thrust: which of the job's times it has, those, and its parameters."""
    ends = np.searchsorted(job.times, [0, *(until for until, _, _ in THRUST_RAMPS)])
    spans = [slice(first, last + 1) for first, last in zip(ends, ends[1:], strict=False)]
    return [
        (span, job.times[span, None], np.array(ramp[1:])[:, None])
        for span, ramp in zip(spans, THRUST_RAMPS, strict=True)
    ]


def _solve(solver: Any, job: Job, starts: Array) -> Array:
    width, state, parameters = solver.batch_size, solver.state, solver.pars
    paths = np.empty((len(job.times), len(state), len(starts)))
    grids = [(a, np.tile(b, width), c) for a, b, c in _stretches(job)] if job.every else []
    for i, batch in enumerate(batches_of(starts, width)):
        path = paths[:, :, i * width : (i + 1) * width]
        solver.set_time(0.0)
        state[:] = batch[: job.states]
        if len(batch) > job.states:
            parameters[: len(batch) - job.states] = batch[job.states :]
        if solver.with_events:
            solver.reset_cooldowns()
        for span, grid, ramp in grids:
            parameters[-2:] = ramp
            path[span] = solver.propagate_grid(grid)[-1]
        if not grids:
            solver.propagate_until(job.duration, max_steps=100_000)
            path[0] = state
    return paths


def _entry(job: Job, starts: Array, kinks: str, width: int, tolerances: Sequence[float]) -> Entry:
    solvers = (
        _compiled(job.rates, job.states, starts.shape[1], kinks, width, tolerance)
        for tolerance in tolerances
    )
    return Entry(
        f"batches of {width}" + (f", {kinks}" if kinks else ""),
        (trial_of(partial(_solve, solver, job, starts)) for solver in solvers),
    )


def entries(job: Job) -> Iterator[Entry]:
    kinks = "kinks smoothed" if job.rates is dispersion else ""
    for width in (LANES, 2 * LANES):
        yield _entry(job, job.sample(40_000), kinks, width, job.tolerances(TOLERANCES))
    if kinks:
        few = np.hstack([job.starts[:LANES], _first_signs(job.starts[:LANES])])
        yield _entry(job, few, "kinks as events", LANES, (1e-4, 1e-7, 1e-9))


def exact_ends(job: Job, starts: Array) -> Array:
    """In the 80-bit numbers of x86, for a run that is too long or too hard for DOP853."""
    system, _ = _system(job.rates, job.states, starts.shape[1], "")
    wide = starts.astype(np.longdouble)
    solver = heyoka.taylor_adaptive(
        system, wide[0, : job.states], fp_type=np.longdouble, compact_mode=True
    )
    for start in wide:
        solver.time = np.longdouble(0)
        solver.state[:] = start[: job.states]
        for until, *ramp in THRUST_RAMPS if job.rates is autopilot else [(job.duration,)]:
            solver.pars[:] = [*start[job.states :], *ramp]
            solver.propagate_until(np.longdouble(until))
        start[: job.states] = solver.state
    return np.asarray(wide[:, : job.states], np.float64)
