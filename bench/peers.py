"""Time to a given accuracy beside heyoka, Boost.odeint, Diffrax and SciPy. Takes --backend cuda."""

import argparse
import os
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from importlib.metadata import version
from statistics import fmean

import matplotlib.pyplot as plt
import numpy as np
from common import CORES, Array, example, figure_of, print_machine, print_table, run, save_plot
from matplotlib.axes import Axes
from races import RACES, Race, job_of, judge_of, tumble_entries
from rivals import Entry, Job, Trial, with_diffrax, with_heyoka, with_odeint, with_scipy

GOALS = (1e-6, 1e-10)
PEERS: dict[str, Callable[[Job], Iterator[Entry]]] = {
    "heyoka": with_heyoka.entries,
    "odeint": with_odeint.entries,
    "Diffrax": with_diffrax.entries,
    "DOP853": with_scipy.entries,
}
NEAR = 1.7  # settings within this factor of a solver's best, in the survey, may be its best


@dataclass(frozen=True)
class Point:
    trial: Trial
    error: float
    surveyed: float  # seconds a member
    timings: list[float] = field(default_factory=list)

    @property
    def seconds(self) -> float:
        """The mean, since the least would favour the solver whose trials are the shortest."""
        return fmean(self.timings or [self.surveyed])


@dataclass(frozen=True)
class Curve:
    who: str
    settings: str
    points: list[Point]  # from coarse to fine

    def around(self, goal: float) -> list[Point]:
        """The first point that reaches the goal, after the one before it if that has an error."""
        for i, point in enumerate(self.points):
            if point.error <= goal:
                return [near for near in self.points[max(i - 1, 0) : i + 1] if near.error < 1]
        return []

    def cost(self, goal: float) -> float:
        """Interpolated in the logarithms, unless the point beyond the goal is faster."""
        near = [(point.error, point.seconds) for point in reversed(self.around(goal))]
        if not near:
            return np.inf
        return min(near[0][1], float(np.exp(np.interp(np.log(goal), *np.log(near).T))))


@dataclass(frozen=True)
class Outcome:
    race: Race
    curves: list[Curve]
    finalists: dict[tuple[str, float], list[Curve]]  # of each solver, at each goal

    def best(self, who: str, goal: float) -> Curve | None:
        return min(self.finalists[who, goal], key=lambda curve: curve.cost(goal), default=None)


def survey(who: str, entry: Entry, judge: Callable[[Array], float]) -> Curve:
    curve = Curve(who, entry.settings, [])
    for trial in entry.trials:
        ends, seconds = trial()
        curve.points.append(Point(trial, judge(ends), seconds))
        if curve.points[-1].error <= min(GOALS):
            break
    return curve


def finalists_among(curves: list[Curve], who: str, goal: float) -> list[Curve]:
    able = [curve for curve in curves if curve.who == who and curve.around(goal)]
    return [c for c in able if c.cost(goal) <= NEAR * min(other.cost(goal) for other in able)]


def measure(race: Race, peers: list[str], backend: str, rounds: int) -> Outcome:
    """A survey finds each setting's error. Then the solvers take turns at those near a goal."""
    print(race.title, file=sys.stderr)
    job = job_of(race)
    judge = judge_of(race, job)
    curves = [survey("tumble", entry, judge) for entry in tumble_entries(race, backend)]
    curves += [survey(peer, entry, judge) for peer in peers for entry in PEERS[peer](job)]
    finalists = {
        (who, goal): finalists_among(curves, who, goal)
        for goal in GOALS
        for who in ("tumble", *peers)
    }
    points = {
        id(point): point
        for (_, goal), chosen in finalists.items()
        for curve in chosen
        for point in curve.around(goal)
    }
    for _ in range(rounds):
        for point in points.values():
            point.timings.append(point.trial()[1])
    return Outcome(race, curves, finalists)


def draw(plot: Axes, outcome: Outcome) -> None:
    """The settings of each solver that are best at a goal."""
    for curve in outcome.curves:
        wins = [outcome.best(curve.who, goal) is curve for goal in GOALS]
        if any(wins):
            plot.loglog(
                [point.error for point in curve.points],
                [1e6 * point.seconds for point in curve.points],
                "o-" if wins[0] else "o--",
                color=f"C{list(PEERS).index(curve.who)}" if curve.who in PEERS else "black",
                ms=3,
                label=f"{curve.who}: {curve.settings}",
            )
    for goal in GOALS:
        plot.axvline(goal, color="0.85", zorder=0)
    plot.set(title=outcome.race.title, xlabel="worst error", ylabel="µs a member")
    plot.set_xlim(1e-12, 1e-3)
    plot.legend(
        fontsize=7, loc="upper center", bbox_to_anchor=(0.5, -0.2), frameon=False, handlelength=3.5
    )


def draw_all(outcomes: list[Outcome]) -> None:
    columns = min(len(outcomes), 4)
    rows = -(-len(outcomes) // columns)
    figure = plt.figure(figsize=(3.6 * columns, 4.8 * rows), layout="constrained")
    for place, outcome in enumerate(outcomes):
        draw(figure.add_subplot(rows, columns, place + 1), outcome)
    save_plot(figure, "peers")


def report(outcomes: list[Outcome], peers: list[str]) -> None:
    ratios, settings = [], []
    for outcome in outcomes:
        for goal in GOALS:
            job = [outcome.race.title, f"{goal:.0e}".replace("e-0", "e-")]
            ours, *theirs = (outcome.best(who, goal) for who in ("tumble", *peers))
            cost = ours.cost(goal) if ours else np.inf
            shares = [curve.cost(goal) / cost if curve else np.inf for curve in theirs]
            figures = [figure_of(s) if s < np.inf else "-" for s in (min(shares), *shares)]
            own = [ours.settings, figure_of(1e6 * cost, 3)] if ours else ["none reaches it", "-"]
            ratios.append([*job, *own, *figures])
            settings.append([*job, *(curve.settings if curve else "-" for curve in theirs)])
    print("The time of each peer at its best over tumble's:\n")
    print_table(["job", "error", "tumble's method", "µs a member", "fastest", *peers], ratios)
    print("The best settings of each peer:\n")
    print_table(["job", "error", *peers], settings)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--backend", choices=("cpu", "cuda"), default="cpu", help="tumble's")
    parser.add_argument("--jobs", default="ABCDE", help="any of the letters A to E")
    parser.add_argument("--peers", nargs="+", choices=PEERS, default=list(PEERS))
    parser.add_argument("--rounds", type=int, default=5)
    given = parser.parse_args()
    races = [race for race in RACES if race.label in given.jobs]
    if not races or given.rounds < 1:
        parser.error("name a job, and one round at least")
    for thread in os.listdir("/proc/self/task"):
        os.sched_setaffinity(int(thread), CORES[:1])
    print_machine()
    if given.backend == "cuda":
        about = run(example("section"), {"integrator.duration": 0}, "--backend", "cuda").info
        print("tumble runs on", about["provenance"]["device"])
    print(", ".join(f"{p} {version(p)}" for p in ("heyoka", "diffrax", "jax", "scipy")), end="\n\n")
    outcomes = [measure(race, given.peers, given.backend, given.rounds) for race in races]
    report(outcomes, given.peers)
    draw_all(outcomes)


if __name__ == "__main__":
    main()
