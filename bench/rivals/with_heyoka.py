"""heyoka's Taylor method in batch mode, with fast math. It keeps the times of the crossings."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

import heyoka
import numpy as np
from common import Array
from problems import STATE, Rates, dispersion, dop853

from rivals import LANES, Entry, Job, batches_of, states_in, timed, trial_of

heyoka.llvm_state.set_diskcache_enabled(False)

TOLERANCES = (1e-4, 1e-6, 1e-8, 1e-10, 1e-12, 1e-14)
DRAGS = 6
COOLDOWN = 1e-4  # heyoka's own choice is zero at the start from rest, and then it never ends


def _symbols(size: int) -> list[Any]:
    state = heyoka.make_vars(*(f"s{i}" for i in range(min(size, STATE))))
    return [*state, *(heyoka.par[i] for i in range(size - STATE))]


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


@cache
def _compiled(
    rates: Rates, size: int, section: int | None, kinks: str, width: int, tolerance: float
) -> tuple[Any, float]:
    given = _symbols(size)
    options: dict[str, Any] = {}
    if kinks == "kinks as events":
        slopes, options = _with_events(given)
    elif kinks == "kinks smoothed":
        slopes = dispersion(given, lambda u: heyoka.sqrt(u * u + 1e-10))
    else:
        slopes = rates(given)
    if section is not None:
        times: list[float] = []
        upwards = heyoka.event_direction.positive
        options["nt_events"] = [
            heyoka.nt_event_batch(
                given[section], lambda _, t, __, ___: times.append(t), direction=upwards
            )
        ]
    system = list(zip(given, slopes, strict=False))
    first = np.ones((len(system), width))
    return timed(
        lambda: heyoka.taylor_adaptive_batch(
            system, first, tol=tolerance, fast_math=True, force_avx512=True, **options
        )
    )


def _solve(solver: Any, starts: Array, duration: float) -> Array:
    batches = batches_of(starts, solver.batch_size)
    state, parameters = solver.state, solver.pars
    for batch in batches:
        solver.set_time(0.0)
        state[:] = batch[:STATE]
        if len(batch) > STATE:
            parameters[:] = batch[STATE:]
        if solver.with_events:
            solver.reset_cooldowns()
        solver.propagate_until(duration, max_steps=100_000)
        batch[:STATE] = state
    return states_in(batches)


def _entry(job: Job, starts: Array, kinks: str, width: int, tolerances: Sequence[float]) -> Entry:
    made = [
        _compiled(job.rates, starts.shape[1], job.section, kinks, width, tolerance)
        for tolerance in tolerances
    ]
    return Entry(
        f"batches of {width}" + (f", {kinks}" if kinks else ""),
        [trial_of(partial(_solve, solver, starts, job.duration)) for solver, _ in made],
        max(seconds for _, seconds in made),
    )


def entries(job: Job) -> Iterator[Entry]:
    kinks = "kinks smoothed" if job.rates is dispersion else ""
    for width in (LANES, 2 * LANES):
        yield _entry(job, job.sample(40_000), kinks, width, TOLERANCES)
    if kinks:
        few = np.hstack([job.starts[:LANES], _first_signs(job.starts[:LANES])])
        yield _entry(job, few, "kinks as events", LANES, (1e-4, 1e-7, 1e-9))


def entries_without_section(job: Job) -> Iterator[Entry]:
    """What heyoka would take if crossings, and their calls into Python, cost nothing."""
    return iter(()) if job.section is None else entries(replace(job, section=None))
