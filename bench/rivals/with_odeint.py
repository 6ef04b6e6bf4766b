"""Boost.odeint, one member at a time or in vector batches. It is spared the crossings."""

import ctypes
import tempfile
from collections.abc import Iterator
from functools import cache, partial, partialmethod
from pathlib import Path
from typing import Any

import numpy as np
from common import SCRATCH, Array, call
from problems import STATE, Rates

from rivals import LANES, Entry, Job, Trial, batches_of, states_in, trial_of

COMPILER = ["g++", "-std=c++17", "-O3", "-march=native", "-ffast-math", "-DNDEBUG"]
WIDE = ["-mprefer-vector-width=512"] if LANES == 8 else []
STEPPERS = {  # in the order of odeint.cpp, with their steps or tolerances
    "rk4": (1 / 4, 1 / 8, 1 / 16, 1 / 64),
    "cash_karp54, fixed step": (0.4, 1 / 4, 1 / 8, 1 / 16, 1 / 32),
    "cash_karp54": (1e-4, 1e-6, 1e-7, 1e-9, 1e-11),
    "dopri5": (1e-5, 1e-6, 1e-7, 1e-9, 1e-11),
    "fehlberg78": (1e-4, 1e-6, 1e-8, 1e-10, 1e-12, 1e-15),
}


class Term:
    """A number whose arithmetic writes C++."""

    def __init__(self, lines: list[str], formula: str) -> None:
        self.lines, self.name = lines, f"t{len(lines)}"
        lines.append(f"const Real {self.name} = {formula};")

    def __str__(self) -> str:
        return self.name

    def _apply(self, pattern: str, other: object = None) -> "Term":
        return Term(self.lines, pattern.format(self, other))

    __add__ = __radd__ = partialmethod(_apply, "{0} + {1}")
    __mul__ = __rmul__ = partialmethod(_apply, "{0} * {1}")
    __sub__ = partialmethod(_apply, "{0} - {1}")
    __rsub__ = partialmethod(_apply, "{1} - {0}")
    __neg__ = partialmethod(_apply, "-{0}")
    __abs__ = partialmethod(_apply, "{0} > -{0} ? {0} : -{0}")

    def __pow__(self, exponent: float) -> "Term":
        return self._apply({-1.5: "1 / ({0} * root({0}))"}[exponent])


def _rates_in_cpp(rates: Rates, size: int) -> str:
    lines: list[str] = []
    sources = [f"s[{i}]" if i < STATE else f"parameters[{i - STATE}]" for i in range(size)]
    slopes = rates([Term(lines, source) for source in sources])
    return "\n".join([*lines, *(f"d[{i}] = {slope};" for i, slope in enumerate(slopes))])


@cache
def _compiled(rates: Rates, size: int, width: int) -> tuple[Any, float]:
    folder = Path(tempfile.mkdtemp(dir=SCRATCH))
    (folder / "rates.h").write_text(_rates_in_cpp(rates, size))
    sizes = {"WIDTH": width, "STATE": min(size, STATE), "PARAMETERS": max(size - STATE, 0)}
    source, built, library = Path(__file__).with_name("odeint.cpp"), folder / "o", folder / "so"
    defines = [f"-D{name}={value}" for name, value in sizes.items()]
    seconds = call(
        [*COMPILER, *WIDE, *defines, "-fPIC", "-I", folder, "-c", source, "-o", built]
    ).seconds
    # Linked apart, or -ffast-math would change the rounding mode of this whole process.
    call(["g++", "-shared", built, "-o", library])
    solve = ctypes.CDLL(str(library)).solve
    batches = np.ctypeslib.ndpointer(np.float64, flags="C")
    solve.argtypes = [ctypes.c_int, ctypes.c_double, ctypes.c_double, batches, ctypes.c_long]
    return solve, seconds


def _solve(job: Job, width: int, stepper: str, fineness: float) -> Array:
    starts = job.sample(10_000 * width)
    batches = batches_of(starts, width)
    solve, _ = _compiled(job.rates, starts.shape[1], width)
    solve(list(STEPPERS).index(stepper), fineness, job.duration, batches, len(batches))
    return states_in(batches)


def scalar_rk4(job: Job, step: float) -> Trial:
    _compiled(job.rates, job.starts.shape[1], 1)
    return trial_of(partial(_solve, job, 1, "rk4", step))


def _entries(job: Job, width: int) -> Iterator[Entry]:
    _, seconds = _compiled(job.rates, job.starts.shape[1], width)
    for stepper in STEPPERS:
        trials = [trial_of(partial(_solve, job, width, stepper, f)) for f in STEPPERS[stepper]]
        yield Entry(stepper + (f", batches of {width}" if width > 1 else ""), trials, seconds)


def entries(job: Job) -> Iterator[Entry]:
    return _entries(job, 1)


def batch_entries(job: Job) -> Iterator[Entry]:
    return _entries(job, LANES)
