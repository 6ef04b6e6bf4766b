"""Each method's cost at equal error, and its speed on cpu over reference."""

import numpy as np
import problems
from common import Array, example, figure_of, print_machine, print_table, run, state_names

FORCED = [
    "splitting, order: 4",
    "splitting, order: 6",
    "splitting, order: 8",
    "splitting, order: 4, weights: tuned",
    "splitting, order: 6, weights: tuned",
    "rk4",
    "rkmk",
    "rkmk, tableau: cash-karp5",
    "verlet",
    "vprk, tableau: gauss2",
    "vprk, tableau: gauss3",
    "hp-vprk",
    "euler-forward",
]
BODY = ["polar, tableau: gauss2", "polar, tableau: gauss3", "moser-veselov"]
FREE = ["lie-poisson", "generating-function", "collective", "midpoint", "discrete-gradient"]
BARE = {"section": "null", "output": "null", "plot": "null", "observables": "null"}
DURATION = 4
TIMED_STEPS = 4000


def settings(method: str, step: float, duration: float, members: int) -> dict[str, object]:
    integrator = f"{{method: {method}, step: {step}, duration: {duration}}}"
    return {**BARE, "integrator": integrator, "ensemble.members": members}


def ends(name: str, method: str, step: float, duration: float) -> Array:
    result = run(example(name), settings(method, step, duration, 8), may_fail=True)
    reached = result.columns("final", state_names(name == "section"))
    return np.full_like(reached, np.inf) if result.failed else reached


def step_ns(name: str, method: str, step: float, backend: str, steps: int) -> float:
    how = settings(method, step, steps * step, 32)
    return min(run(example(name), how, "--backend", backend).step_ns for _ in range(4))


def cost_at(name: str, method: str, exact: Array, goal: float) -> str:
    """Halves the step until the error is below the goal, and interpolates in the logarithms. Then
    shortens it until every member of the timed run succeeds."""
    step, last = 2.0, np.inf
    while (error := np.abs(ends(name, method, step, DURATION) - exact).max()) > goal:
        step, last = step / 2, error
        if step < 5e-5:
            return "-"
    step *= 2 ** (np.log(goal / error) / np.log(last / error))
    while run(example(name), settings(method, step, TIMED_STEPS * step, 32), may_fail=True).failed:
        step *= 0.8
    micros = step_ns(name, method, step, "cpu", TIMED_STEPS) / step / 1000
    return figure_of(micros)


def main() -> None:
    print_machine()
    studies = ("section", "dipole")
    exact = {
        s: problems.dop853(getattr(problems, s), ends(s, "rk4", 1, 0), DURATION) for s in studies
    }
    rows = []
    for method in FORCED + BODY + FREE:
        able = studies if method in FORCED else ("dipole",) if method in BODY else ()
        costs = [
            cost_at(s, method, exact[s], goal) if s in able else ""
            for s in studies
            for goal in (1e-4, 1e-9)
        ]
        timed = (*able, "free-body")[0]
        cpu = step_ns(timed, method, 0.05, "cpu", 10000)
        reference = step_ns(timed, method, 0.05, "reference", 500)
        rows.append([f"`{method}`", *costs, f"{cpu:.0f}", f"{reference / cpu:.0f}"])
    goals = [f"{s}, {goal}" for s in studies for goal in ("1e-4", "1e-9")]
    print_table(["method", *goals, "ns a step", "cpu over reference"], rows)


if __name__ == "__main__":
    main()
