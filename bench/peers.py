"""Time to a given accuracy on one core, beside heyoka, Diffrax and SciPy. Takes --backend cuda."""

import os
import sys

os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:1])

import matplotlib.pyplot as plt  # noqa: E402
import numpy as np  # noqa: E402
import problems  # noqa: E402
import solvers  # noqa: E402
from common import Array, Run, example, print_machine, print_table, run, save_plot, state_names  # noqa: E402

MEMBERS = 64
Curve = list[tuple[float, float]]  # error and seconds a member, from coarse to fine
PEERS = {
    "heyoka": (solvers.with_heyoka, (1e-5, 1e-8, 1e-11, 1e-14)),
    "Diffrax": (solvers.with_diffrax, (1e-6, 1e-10, 1e-14)),
    "DOP853": (solvers.with_scipy, (1e-6, 1e-10, 1e-13)),
}


def with_tumble(name: str, method: str, step: float, duration: float, members: int) -> Run:
    integrator = f"{{method: {method}, step: {step}, duration: {duration}}}"
    settings = {
        "integrator": integrator,
        "output": "{statistics: false}",
        "ensemble.members": members,
    }
    return run(
        example(name),
        {**settings, "observables": "null", "plot": "null", "stop": "null"},
        *sys.argv[1:],
    )


def cost_at(curve: Curve, goal: float) -> float:
    """Interpolates in the logarithms. A solver whose coarsest point is better gets that point."""
    errors, seconds = np.log(curve).T
    fine = np.flatnonzero(errors <= np.log(goal))
    if len(fine) == 0:
        return np.inf
    pair = [fine[0], max(fine[0] - 1, 0)]
    return float(np.exp(np.interp(np.log(goal), errors[pair], seconds[pair])))


def measure(name: str, duration: float, by_energy: bool) -> dict[str, Curve]:
    names = state_names(name != "dipole")
    still = with_tumble(name, "rk4", 1, 0, MEMBERS)
    starts, methods = still.columns("final", names), [f"splitting, order: {n}" for n in (4, 6, 8)]
    steps = 2.0 ** -np.arange(0, 6)
    if name == "dispersion":
        inputs = still.columns("inputs", ["ballast", "trim", "drag", "north", "east"])
        starts = np.hstack([starts, problems.dispersion_parameters(inputs)])
        methods, steps = ["rk4", "rkmk"], steps / 8
    section = names.index("py") if name == "section" else None
    job = solvers.Job(getattr(problems, name), starts, duration, section)

    def judged(ends: Array) -> Array:
        return np.asarray(getattr(problems, f"{name}_energy")(ends.T)) if by_energy else ends

    exact = judged(starts) if by_energy else problems.dop853(job.rates, starts, duration)

    def error(ends: Array) -> float:
        return max(1e-16, float(np.abs(judged(ends) - exact[: len(ends)]).max()))

    curves: dict[str, Curve] = {}
    many = MEMBERS * max(2, round(2000 / duration))  # so that opening files counts for little
    for method in methods:
        for step in steps:
            result = with_tumble(name, method, step, duration, many)
            point = error(result.columns("final", names)[:MEMBERS]), result.seconds / many
            if result.info["counts"]["ok"] == many:
                curves.setdefault(f"tumble {method}", []).append(point)
    for peer, (solve, tolerances) in PEERS.items():
        solved = [solve(job, tolerance) for tolerance in tolerances]
        curves[peer] = [(error(each.ends), each.seconds) for each in solved]
        print(
            f"{name}: {peer} compiles in {max(s.compile_seconds for s in solved):.1f} s",
            file=sys.stderr,
        )
    return curves


def main() -> None:
    print_machine()
    figure, axes = plt.subplots(2, 3, figsize=(16, 9), layout="constrained")
    jobs = [
        ("section", 2000, True),
        ("section", 10, False),
        ("dispersion", 50, False),
        ("dipole", 200, True),
        ("dipole", 10, False),
    ]
    rows = []
    for (name, duration, by_energy), plot in zip(jobs, axes.flat, strict=False):
        title = f"{name}, {'energy' if by_energy else 'state'} at t = {duration}"
        curves = measure(name, duration, by_energy)
        for label, curve in curves.items():
            plot.loglog(*np.transpose(curve), "o-", label=label)
        plot.set(title=title, xlabel="worst error", ylabel="seconds a member")
        plot.legend(fontsize=7, loc="lower left")
        for goal in (1e-6, 1e-10):
            ours, best = min(
                (cost_at(curves[who], goal), who) for who in curves if who not in PEERS
            )
            ratios = [
                f"{cost_at(curves[peer], goal) / ours:.3g}".replace("inf", "-") for peer in PEERS
            ]
            rows.append([title, goal, best.removeprefix("tumble "), f"{1e6 * ours:.0f}", *ratios])
    axes[1, 2].remove()
    save_plot(figure, "peers")
    print_table(["job", "error", "tumble's method", "µs a member", *PEERS], rows)


if __name__ == "__main__":
    main()
