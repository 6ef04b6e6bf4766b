"""The solvers of `peers`. Each module's `entries(job)` gives the ways in which it can run a job."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from common import Array
from problems import STATE, Rates

LANES = 8 if "avx512f" in Path("/proc/cpuinfo").read_text() else 4  # doubles in a vector

T = TypeVar("T")
Trial = Callable[[], tuple[Array, float]]  # gives final states, and seconds for a member


@dataclass(frozen=True)
class Job:
    rates: Rates
    starts: Array  # a row for each member: its state, then its parameters
    duration: float
    section: int | None = None  # the component whose upward zeros are wanted

    def sample(self, member_time: float) -> Array:
        """The first starts, in 64s, whose durations add up to about that. It keeps trials short."""
        return self.starts[: 64 * max(1, int(member_time / self.duration / 64))]


@dataclass(frozen=True)
class Entry:
    """One solver with one choice of settings, from coarse to fine. All is compiled by now."""

    settings: str
    trials: Sequence[Trial]
    compile_seconds: float = 0


def batches_of(starts: Array, width: int) -> Array:
    """Each batch has a row for each number, and a column for each of `width` members."""
    return starts.reshape(-1, width, starts.shape[1]).transpose(0, 2, 1).copy()


def states_in(batches: Array) -> Array:
    """A row for each member again, without its parameters."""
    states = batches[:, :STATE].transpose(0, 2, 1)
    return states.reshape(-1, states.shape[2])


def timed(call: Callable[[], T]) -> tuple[T, float]:
    began = time.perf_counter()
    return call(), time.perf_counter() - began


def trial_of(solve: Callable[[], Array]) -> Trial:
    def trial() -> tuple[Array, float]:
        ends, seconds = timed(solve)
        return ends, seconds / len(ends)

    return trial
