"""Time to a given accuracy beside heyoka, Boost.odeint, Diffrax and SciPy. Takes --backend cuda."""

import argparse
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from importlib.metadata import version

import matplotlib.pyplot as plt
import numpy as np
import problems
from common import (
    CORES,
    SCRATCH,
    Array,
    Run,
    example,
    figure_of,
    print_machine,
    print_table,
    run,
    save_plot,
    state_names,
)
from matplotlib.axes import Axes
from rivals import Entry, Job, with_diffrax, with_heyoka, with_odeint, with_scipy

JUDGED = 64  # members; all count for the time
GOALS = (1e-6, 1e-10)
PEERS: dict[str, Callable[[Job], Iterator[Entry]]] = {
    "heyoka": with_heyoka.entries,
    "heyoka, no section": with_heyoka.entries_without_section,
    "odeint": with_odeint.entries,
    "odeint, vectors": with_odeint.batch_entries,
    "Diffrax": with_diffrax.entries,
    "DOP853": with_scipy.entries,
}
SLOW_PEERS = ("Diffrax", "DOP853")  # timed once
SPLITTING = {
    "splitting, order: 4": (0.5, 0.25, 0.125, 0.0625),
    "splitting, order: 6": (0.5, 0.4, 0.3125, 0.25, 0.2, 0.125, 0.08, 0.05),
    "splitting, order: 8": (0.625, 0.4, 0.25, 0.16, 0.1, 0.0625),
}
ADAPTIVE = {"adaptive": tuple(10.0**-power for power in range(4, 14))}  # tolerances, not steps
RUNGE_KUTTA = {
    **ADAPTIVE,
    "rkmk, tableau: cash-karp5": (0.5, 0.4, 0.3125, 0.25, 0.125, 0.0625, 0.03125),
}
SHORT_RUN = {
    **SPLITTING,
    "rkmk, tableau: cash-karp5": (0.25, 0.16, 0.1, 0.0625, 0.04, 0.02, 0.01),
    **ADAPTIVE,
}
SPREAD = {
    "inputs": "{"
    + ", ".join(f"{name}: {{uniform: {{low: -0.05, high: 0.05}}}}" for name in "abc")
    + "}",
    "initial.angular_velocity": "[a, b, c - 1]",
}


@dataclass(frozen=True)
class Race:
    label: str
    study: str
    measure: str
    duration: float
    members: int
    methods: Mapping[str, tuple[float, ...]]
    settings: Mapping[str, object] = field(default_factory=dict)

    @property
    def title(self) -> str:
        return f"{self.label}: {self.study}, {self.measure} at t = {self.duration:g}"

    @property
    def names(self) -> list[str]:
        return state_names(self.study != "dipole")


RACES = [
    Race("A", "section", "energy", 2000.0, 128, SPLITTING),
    Race("A", "section", "state", 10.0, 16384, SHORT_RUN),
    # Drag keeps no energy, so B has no such race. The peers have no stop.
    Race("B", "dispersion", "state", 50.0, 16384, RUNGE_KUTTA, {"stop": "null"}),
    Race("C", "dipole", "energy", 200.0, 1024, SPLITTING, SPREAD),
    Race("C", "dipole", "state", 10.0, 16384, SHORT_RUN, SPREAD),
]


@dataclass(frozen=True)
class Curve:
    who: str
    entry: Entry
    errors: Array
    seconds: Array

    def cost(self, goal: float) -> float:
        """Interpolated in the logarithms, between the points that no other beats in both error and
        time. If all of those are better than the goal, the fastest stands."""
        points = sorted((e, s) for e, s in zip(self.errors, self.seconds, strict=True) if e < 1)
        front = [p for i, p in enumerate(points) if all(p[1] < finer[1] for finer in points[:i])]
        if not front or front[0][0] > goal:
            return np.inf
        return float(np.exp(np.interp(np.log(goal), *np.log(front).T)))


def with_tumble(race: Race, integrator: str, backend: str) -> Run:
    settings = {
        **race.settings,
        "integrator": f"{{{integrator}}}",
        "ensemble.members": race.members * (128 if backend == "cuda" else 1),
        "output": "{statistics: false}",
        "observables": "null",
        "plot": "null",
    }
    return run(example(race.study), settings, "--backend", backend, may_fail=True)


def integrator_of(method: str, figure: float, duration: float) -> str:
    key = "tolerance" if method in ADAPTIVE else "step"
    return f"method: {method}, {key}: {figure}, duration: {duration}"


def tumble_entries(race: Race, backend: str) -> Iterator[Entry]:
    def trial(method: str, step: float) -> tuple[Array, float]:
        integrator = integrator_of(method, step, race.duration)
        result = with_tumble(race, integrator, backend)
        ends = result.columns("final", race.names)
        return (ends * np.nan, np.inf) if result.failed else (ends, result.seconds / len(ends))

    for method, steps in race.methods.items():
        first = with_tumble(race, integrator_of(method, steps[0], 0), backend)
        trials = [partial(trial, method, step) for step in steps]
        yield Entry(method, trials, float(first.info["provenance"]["kernel_seconds"]))


def job_of(race: Race) -> Job:
    still = with_tumble(race, "method: rk4, step: 1, duration: 0", "cpu")
    starts = still.columns("final", race.names)
    if race.study == "dispersion":
        inputs = still.columns("inputs", ["ballast", "trim", "drag", "north", "east"])
        starts = np.hstack([starts, problems.dispersion_parameters(inputs)])
    section = race.names.index("py") if race.study == "section" else None
    return Job(getattr(problems, race.study), starts, race.duration, section)


def judge_of(race: Race, job: Job) -> Callable[[Array], float]:
    by_state = race.measure == "state"

    def seen(ends: Array) -> Array:
        if by_state:
            return ends[:JUDGED]
        return np.asarray(getattr(problems, f"{race.study}_energy")(ends[:JUDGED].T))

    exact = seen(
        problems.dop853(job.rates, job.starts[:JUDGED], job.duration) if by_state else job.starts
    )
    return lambda ends: max(float(np.abs(seen(ends) - exact[: len(ends)]).max()), 1e-16)


def measure(race: Race, backend: str, rounds: int) -> list[Curve]:
    """The solvers take turns, and each point keeps its least time."""
    job = job_of(race)
    judge = judge_of(race, job)
    entries = [("tumble", entry) for entry in tumble_entries(race, backend)]
    entries += [(peer, entry) for peer, make in PEERS.items() for entry in make(job)]
    curves = [
        Curve(who, entry, np.zeros(len(entry.trials)), np.full(len(entry.trials), np.inf))
        for who, entry in entries
    ]
    for turn in range(rounds):
        print(f"{race.title}: round {turn + 1} of {rounds}", file=sys.stderr)
        for curve in curves:
            for i, trial in enumerate(
                () if turn and curve.who in SLOW_PEERS else curve.entry.trials
            ):
                ends, seconds = trial()
                curve.errors[i], curve.seconds[i] = judge(ends), min(seconds, curve.seconds[i])
    return curves


def best(curves: list[Curve], who: str, goal: float) -> Curve | None:
    """Of the curves that reach the goal, for a solver in any of its forms or in the one named."""
    own = [curve for curve in curves if who in (curve.who, curve.who.partition(",")[0])]
    able = [curve for curve in own if np.isfinite(curve.cost(goal))]
    return min(able, key=lambda curve: curve.cost(goal), default=None)


def draw(plot: Axes, race: Race, curves: list[Curve]) -> None:
    """Each of tumble's methods, and of each peer the settings that are best at a goal."""
    for curve in curves:
        label = f"{curve.who}: {curve.entry.settings}"
        if curve.who == "tumble":
            style = ["o:", "o-", "o--", "x-.", "^-"][list(SHORT_RUN).index(curve.entry.settings)]
            plot.loglog(curve.errors, 1e6 * curve.seconds, style, color="black", ms=3, label=label)
            continue
        wins = [best(curves, curve.who, goal) is curve for goal in GOALS]
        if any(wins):
            color, style = f"C{list(PEERS).index(curve.who)}", "s-" if wins[0] else "s--"
            plot.loglog(curve.errors, 1e6 * curve.seconds, style, color=color, ms=3, label=label)
    for goal in GOALS:
        plot.axvline(goal, color="0.85", zorder=0)
    plot.set(title=race.title, xlabel="worst error", ylabel="µs a member", xlim=(1e-13, 1e-2))
    plot.legend(
        fontsize=7,
        loc="upper center",
        bbox_to_anchor=(0.5, -0.13),
        ncols=2,
        frameon=False,
        handlelength=3.5,
    )


def draw_all(results: list[tuple[Race, list[Curve]]]) -> None:
    labels = sorted({race.label for race, _ in results})
    figure = plt.figure(figsize=(5.5 * len(labels), 11), layout="constrained")
    for race, curves in results:
        place = len(labels) * (race.measure == "state") + labels.index(race.label) + 1
        draw(figure.add_subplot(2, len(labels), place), race, curves)
    save_plot(figure, "peers")


def report(results: list[tuple[Race, list[Curve]]]) -> None:
    ratios, settings = [], []
    solvers = [peer for peer in PEERS if "," not in peer]
    for race, curves in results:
        for goal in GOALS:
            ours, *theirs = (best(curves, who, goal) for who in ("tumble", *solvers))
            if ours is None:
                raise SystemExit(f"{race.title}: tumble does not reach {goal}")
            cost = ours.cost(goal)
            shares = [figure_of(c.cost(goal) / cost) if c else "-" for c in theirs]
            fastest = figure_of(min(c.cost(goal) for c in theirs if c) / cost)
            own = [ours.entry.settings, figure_of(1e6 * cost, 3)]
            ratios.append([race.title, goal, *own, fastest, *shares])
            chosen = (f"{c.who}: {c.entry.settings}" if c else "-" for c in theirs)
            settings.append([race.title, goal, *chosen])
    print("The time of each peer at its best over tumble's:\n")
    print_table(["job", "error", "tumble's method", "µs a member", "fastest", *solvers], ratios)
    print("The best settings of each peer:\n")
    print_table(["job", "error", *solvers], settings)
    every = [curve for _, curves in results for curve in curves]
    names = ["tumble", *PEERS]
    longest = [
        max((c.entry.compile_seconds for c in every if c.who == who), default=0) for who in names
    ]
    print_table(["", *names], [["longest compilation, s", *(f"{s:.1f}" for s in longest)]])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--backend", choices=("cpu", "cuda"), default="cpu", help="tumble's")
    parser.add_argument("--jobs", default="ABC", help="any of the letters A, B and C")
    parser.add_argument("--rounds", type=int, default=6)
    given = parser.parse_args()
    races = [race for race in RACES if race.label in given.jobs]
    if not races or given.rounds < 1:
        parser.error("name a job, and one round at least")
    for thread in os.listdir("/proc/self/task"):
        os.sched_setaffinity(int(thread), CORES[:1])
    os.environ["TUMBLE_CACHE"] = str(SCRATCH / "cache")  # empty, so that compilation is timed
    print_machine()
    if given.backend == "cuda":
        about = run(example("section"), {"integrator.duration": 0}, "--backend", "cuda").info
        print("tumble runs on", about["provenance"]["device"])
    print(", ".join(f"{p} {version(p)}" for p in ("heyoka", "diffrax", "jax", "scipy")), end="\n\n")
    results = [(race, measure(race, given.backend, given.rounds)) for race in races]
    report(results)
    draw_all(results)


if __name__ == "__main__":
    main()
