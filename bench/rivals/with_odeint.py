"""Boost.odeint, with a vector of members as one state. It is spared the crossings."""

import ctypes
import tempfile
from collections.abc import Iterator
from functools import cache, partial, partialmethod
from pathlib import Path
from typing import Any

import numpy as np
from common import SCRATCH, Array, call
from problems import Rates, tanh

from rivals import LANES, Entry, Job, Trial, batches_of, trial_of

COMPILER = ["g++", "-std=c++17", "-O3", "-march=native", "-ffast-math", "-DNDEBUG"]
WIDE = ["-mprefer-vector-width=512"] if LANES == 8 else []
STEPS = (0.5, 1 / 4, 1 / 6, 1 / 8, 1 / 12, 1 / 16, 1 / 24, 1 / 32, 1 / 64, 1 / 128)
TOLERANCES = tuple(10.0**-power for power in range(4, 17))
STEPPERS = {  # in the order of odeint.cpp, with their steps or tolerances
    "rk4": STEPS,
    "cash_karp54, fixed step": STEPS,
    "fehlberg78, fixed step": STEPS,
    "cash_karp54": TOLERANCES[:8],
    "dopri5": TOLERANCES[:8],
    "dopri5, interpolated": TOLERANCES[:8],
    "fehlberg78": TOLERANCES,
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


@tanh.register
def _(a: Term) -> Term:
    return Term(a.lines, f"hyperbolic_tangent({a})")


def _rates_in_cpp(rates: Rates, states: int, size: int) -> str:
    lines: list[str] = []
    sources = [f"s[{i}]" if i < states else f"parameters[{i - states}]" for i in range(size)]
    slopes = rates([Term(lines, source) for source in sources])
    return "\n".join([*lines, *(f"d[{i}] = {slope} - Real{{}};" for i, slope in enumerate(slopes))])


@cache
def _compiled(rates: Rates, states: int, size: int, width: int) -> Any:
    folder = Path(tempfile.mkdtemp(dir=SCRATCH))
    (folder / "rates.h").write_text(_rates_in_cpp(rates, states, size))
    sizes = {"WIDTH": width, "STATE": min(size, states), "PARAMETERS": max(size - states, 0)}
    source, built, library = Path(__file__).with_name("odeint.cpp"), folder / "o", folder / "so"
    defines = [f"-D{name}={value}" for name, value in sizes.items()]
    call([*COMPILER, *WIDE, *defines, "-fPIC", "-I", folder, "-c", source, "-o", built])
    # Linked apart, or -ffast-math would change the rounding mode of this whole process.
    call(["g++", "-shared", built, "-o", library, "-lm"])
    solve = ctypes.CDLL(str(library)).solve
    array, count = np.ctypeslib.ndpointer(np.float64, flags="C"), ctypes.c_long
    solve.argtypes = [ctypes.c_int, ctypes.c_double, array, count, array, count, array]
    return solve


def _solve(solve: Any, job: Job, width: int, stepper: str, fineness: float) -> Array:
    starts, times = job.sample(10_000 * width), job.times
    batches = batches_of(starts, width)
    paths = np.empty((len(times), min(job.states, starts.shape[1]), len(starts)))
    solve(list(STEPPERS).index(stepper), fineness, times, len(times), batches, len(starts), paths)
    return paths


def _trial(job: Job, width: int, stepper: str, fineness: float) -> Trial:
    solve = _compiled(job.rates, job.states, job.starts.shape[1], width)
    return trial_of(partial(_solve, solve, job, width, stepper, fineness))


def scalar_rk4(job: Job, step: float) -> Trial:
    return _trial(job, 1, "rk4", step)


def entries(job: Job) -> Iterator[Entry]:
    for stepper, settings in STEPPERS.items():
        if job.every or "interpolated" not in stepper:
            values = settings if settings is STEPS else job.tolerances(settings)
            yield Entry(stepper, [_trial(job, LANES, stepper, each) for each in values])
