"""The races of `peers`: each as tumble runs it, as a job for the peers, and how it is judged."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np
import problems
from common import Array, Run, example, run, state_names
from rivals import Entry, Job, with_heyoka

JUDGED = 64  # members; all count for the time


@dataclass(frozen=True)
class Sweep:
    """A method, and the values of one of its keys from coarse to fine."""

    method: str
    key: str
    values: tuple[float, ...]


def steps(*counts: int) -> tuple[float, ...]:
    return tuple(10 / count for count in counts)


TOLERANCES = tuple(10 ** (-half / 2) for half in range(8, 27))
ADAPTIVE = [
    Sweep("adaptive, order: 5", "tolerance", TOLERANCES[:9]),
    Sweep("adaptive, order: 8", "tolerance", TOLERANCES),
]
# Nearly a fixed step, as in odeint's best form: the lanes stay together, and no try is rejected.
EVEN = Sweep(
    "adaptive, order: 8, tolerance: 1e-3",
    "max_step",
    steps(25, 32, 40, 50, 64, 80, 100, 128, 160, 200, 256, 320),
)
# The peers of D end a step at each output time, which bounds theirs too.
BOUNDED = [
    Sweep("adaptive, order: 8, max_step: 0.5", "tolerance", (1e-2, 1e-3, 1e-4)),
    Sweep("adaptive, order: 8, max_step: 0.125", "tolerance", TOLERANCES[4:]),
]
SPLITTING = [
    Sweep("splitting, order: 4, weights: tuned", "step", steps(25, 30, 40, 50, 62)),
    Sweep(
        "splitting, order: 6, weights: tuned",
        "step",
        steps(10, 12, 14, 17, 21, 27, 34, 43, 55, 70, 90),
    ),
    Sweep(
        "splitting, order: 8, weights: tuned",
        "step",
        steps(16, 21, 27, 35, 45, 58, 75, 97, 125, 160),
    ),
]
FIXED = Sweep("rkmk, tableau: cash-karp5", "step", steps(20, 40, 80, 100, 160, 200))

SPREAD = {
    "inputs": "{"
    + ", ".join(f"{name}: {{uniform: {{low: -0.05, high: 0.05}}}}" for name in "abc")
    + "}",
    "initial.angular_velocity": "[a, b, c - 1]",
}
REGULAR = {
    "inputs.phi.uniform": "{low: 1.5, high: 1.65}",
    "inputs.depth.uniform": "{low: 0.6, high: 0.7}",
}


@dataclass(frozen=True)
class Race:
    label: str
    study: str
    measure: str
    duration: float
    members: int
    sweeps: list[Sweep]
    settings: Mapping[str, object] = field(default_factory=dict)

    @property
    def title(self) -> str:
        return f"{self.label}: {self.study}, {self.measure} at t = {self.duration:g}"

    @property
    def has_statistics(self) -> bool:
        return self.study == "autopilot"

    @property
    def names(self) -> list[str]:
        own = ["total", "fin", "t"] if self.study == "autopilot" else []
        return state_names(self.study != "dipole") + own


RACES = [
    Race("A", "section", "energy", 2000.0, 256, SPLITTING),
    Race("A", "section", "state", 10.0, 32768, [*SPLITTING, *ADAPTIVE, EVEN]),
    # Drag keeps no energy, so B has no such race. The peers have no stop.
    Race("B", "dispersion", "state", 50.0, 32768, [*ADAPTIVE, FIXED], {"stop": "null"}),
    Race("C", "dipole", "energy", 200.0, 1024, SPLITTING, SPREAD),
    Race("C", "dipole", "state", 10.0, 32768, [*SPLITTING, *ADAPTIVE, EVEN], SPREAD),
    Race("D", "autopilot", "state", 40.0, 16384, [*ADAPTIVE, *BOUNDED, FIXED]),
    Race("E", "section", "state", 1000.0, 128, [*SPLITTING, EVEN], REGULAR),
]


def with_tumble(race: Race, integrator: str, backend: str, **more: object) -> Run:
    settings = {
        **race.settings,
        "integrator": f"{{{integrator}}}",
        "ensemble.members": race.members * (128 if backend == "cuda" else 1),
        **more,
    }
    if race.has_statistics:
        study = Path(__file__).with_name("autopilot.yaml")
    else:
        study = example(race.study)
        settings |= {"output": "{statistics: false}", "observables": "null", "plot": "null"}
    return run(study, settings, "--backend", backend, may_fail=True)


def tumble_entries(race: Race, backend: str) -> Iterator[Entry]:
    """Statistics are finished after the last row is written, so the whole process is timed."""

    def trial(sweep: Sweep, value: float) -> tuple[Array, float]:
        integrator = f"method: {sweep.method}, {sweep.key}: {value}, duration: {race.duration}"
        result = with_tumble(race, integrator, backend)
        ends = result.columns("final", race.names)
        if result.failed:
            return ends * np.nan, np.inf
        whole = result.process.seconds - result.info["provenance"]["kernel_seconds"]
        return ends, (whole if race.has_statistics else result.seconds) / len(ends)

    for sweep in race.sweeps:
        name = "adaptive, order: 8, by max_step" if sweep is EVEN else sweep.method
        yield Entry(name, [partial(trial, sweep, value) for value in sweep.values])


def job_of(race: Race) -> Job:
    if race.settings is REGULAR:
        integrator = f"method: splitting, step: 0.1, duration: {race.duration}"
        megno = with_tumble(race, integrator, "cpu", chaos="true").columns("final", ["megno"])
        if not megno.max() < 2.1:
            raise SystemExit(f"{race.title}: an orbit with a MEGNO of {megno.max()} is not regular")
    still = with_tumble(race, "method: rk4, step: 1, duration: 0", "cpu")
    starts = still.columns("final", race.names)
    if race.study == "dispersion":
        inputs = still.columns("inputs", ["ballast", "trim", "drag", "north", "east"])
        starts = np.hstack([starts, problems.dispersion_parameters(inputs)])
    if race.study == "autopilot":
        starts = np.hstack([starts, still.columns("inputs", ["displacement", "lift", "drag"])])
    every = 0.5 if race.has_statistics else None
    return Job(getattr(problems, race.study), starts, race.duration, every, len(race.names))


def judge_of(race: Race, job: Job) -> Callable[[Array], float]:
    """The worst error among the first members. A Taylor series cannot pass the kinks of B."""
    starts = job.starts[:JUDGED]

    def seen(ends: Array) -> Array:
        if race.measure == "state":
            return ends[:JUDGED]
        return np.asarray(getattr(problems, f"{race.study}_energy")(ends[:JUDGED].T))

    if race.measure == "energy":
        exact = seen(starts)
    elif race.study == "dispersion":
        exact = problems.dop853(job.rates, starts, job.duration)
    else:
        exact = with_heyoka.exact_ends(job, starts)
    return lambda ends: max(float(np.abs(seen(ends) - exact[: len(ends)]).max()), 1e-16)
