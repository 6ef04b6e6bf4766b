"""The solvers of `peers`. Each module's `entries(job)` gives the ways in which it can run a job."""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TypeVar

import numpy as np
from common import Array
from problems import STATE, Rates

LANES = 8 if "avx512f" in Path("/proc/cpuinfo").read_text() else 4  # doubles in a vector
QUANTILES = np.array([0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99])

T = TypeVar("T")
Trial = Callable[[], tuple[Array, float]]  # gives final states, and seconds for a member


@dataclass(frozen=True)
class Job:
    rates: Rates
    starts: Array  # a row for each member: its state, then its parameters
    duration: float
    every: float | None = None  # the interval at which statistics are wanted
    states: int = STATE

    @property
    def times(self) -> Array:
        """At which the states are wanted."""
        if self.every is None:
            return np.array([self.duration], float)
        return np.linspace(0, self.duration, round(self.duration / self.every) + 1)

    def tolerances(self, usual: tuple[float, ...]) -> tuple[float, ...]:
        """Output times bound the steps, and drag damps their errors, so a loose one may do."""
        return (1e-2, 1e-3, *usual) if self.every else usual

    def sample(self, member_time: float, unit: int = 64) -> Array:
        """The first starts, whose durations add up to about that. It keeps trials short."""
        return self.starts[: unit * max(1, int(member_time / self.duration / unit))]


@dataclass(frozen=True)
class Entry:
    """One solver with one choice of settings. Its trials go from coarse to fine, and each is
    compiled as it is taken."""

    settings: str
    trials: Iterable[Trial]


def batches_of(starts: Array, width: int) -> Array:
    """Each batch has a row for each number, and a column for each of `width` members."""
    return starts.reshape(-1, width, starts.shape[1]).transpose(0, 2, 1).copy()


def timed(call: Callable[[], T]) -> tuple[T, float]:
    began = time.perf_counter()
    return call(), time.perf_counter() - began


def statistics(paths: Array) -> dict[str, Array]:
    """Those of tumble's table, over the last axis. One sort is faster than np.quantile()."""
    ranked = np.sort(paths, axis=-1)
    below, share = np.divmod(QUANTILES * (paths.shape[-1] - 1), 1)
    low, high = ranked[..., below.astype(int)], ranked[..., below.astype(int) + 1]
    return {
        "mean": paths.mean(axis=-1),
        "std": paths.std(axis=-1, ddof=1),
        "min": ranked[..., 0],
        "max": ranked[..., -1],
        "quantiles": low + share * (high - low),
    }


def trial_of(solve: Callable[[], Array]) -> Trial:
    """`solve` gives states by time, number and member. Those of several times are summed up, but
    for their last number, which is the time."""

    def summed_up() -> Array:
        paths = solve()
        if len(paths) > 1:
            with np.errstate(all="ignore"):  # a step that is too long overflows
                statistics(paths[:, :-1])
        return np.asarray(paths[-1].T)

    def trial() -> tuple[Array, float]:
        ends, seconds = timed(summed_up)
        return ends, seconds / len(ends)

    return trial


def slow_trial_of(solve: Callable[[Array], Array], job: Job) -> Trial:
    """For a solver that takes minutes over a long run. It makes that run once, for its ends, and
    is timed over the first sixteenth. `solve` takes the times."""
    if job.duration < 100:
        return trial_of(lambda: solve(job.times))
    whole = cache(trial_of(lambda: solve(job.times)))
    part = trial_of(lambda: solve(job.times / 16))
    return lambda: (whole()[0], 16 * part()[1])
