"""The published figures of the papers, beside ours, as a table and plots."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import problems
from common import Array, Run, example, print_table, run, save_plot, state_names

from dense import STEP, momenta, solve_turn

Row = list[str]
BY_ORDER = {2: "gauss1", 3: "kutta3", 4: "gauss2", 6: "gauss3"}


def integrate(name: str, method: str, step: float, duration: float, every: float = 0) -> Run:
    integrator = f"{{method: {method}, step: {step}, duration: {duration}}}"
    output = f"{{every: {every}, statistics: false}}" if every else "null"
    return run(example(name), {"integrator": integrator, "output": output})


def corrupted_section() -> list[Row]:
    figure, axes = plt.subplots(3, 2, figsize=(10, 11), layout="constrained")
    found = []
    for method, row in zip(("euler-forward", "verlet", "rk4"), axes, strict=True):
        for step, plot in zip((0.05, 0.2), row, strict=True):
            integrator = f"{{method: {method}, step: {step}, duration: 20000}}"
            result = run(example("section"), {"integrator": integrator, "ensemble.members": 64})
            x, y, member, energy = result.columns(
                "crossings", ["heading", "twist", "member", "energy"]
            ).T
            plot.scatter(x, y, c=member % 10, s=0.2, linewidths=0, cmap="tab10")
            plot.set(title=f"{method}, h = {step}", xlabel="heading", ylabel="twist")
        found.append(f"`{method}` {np.abs(energy / 4 - 1).max():.1%}")
    save_plot(figure, "section")
    return [["BM fig. 1: worst energy error at h = 0.2", "RK4 corrupts the sets", ", ".join(found)]]


def orders(
    name: str, methods: list[str], duration: float, counts: tuple[int, ...], plot: Any
) -> str:
    names = state_names(False)
    start = integrate(name, "rk4", 1, 0).columns("final", names)
    exact = problems.dop853(getattr(problems, name), start, duration)
    steps, slopes = [duration / count for count in counts], []
    for method in methods:
        ends = [integrate(name, method, h, duration).columns("final", names) for h in steps]
        errors = [np.abs(end - exact).max() for end in ends]
        slopes.append(f"{np.polyfit(np.log(steps), np.log(errors), 1)[0]:.1f}")
        plot.loglog(steps, errors, "o-", label=method)
    plot.set_xticks(steps, [f"{step:.3g}" for step in steps])
    plot.minorticks_off()
    plot.set(title=name, xlabel="step", ylabel=f"error at t = {duration}")
    plot.legend()
    return ", ".join(slopes)


def history(name: str, method: str, column: str, plot: Any) -> Row:
    table = integrate(name, method, 0.01, 40, 0.1).columns("trajectory", ["t", "energy", "casimir"])
    plot.plot(table[:, 0], table[:, 1:], label=["energy", "Casimir"])
    plot.set(title=f"{name}: {method}", xlabel="t")
    plot.legend()
    energy, casimir = table[-1, 1:] - table[0, 1:]
    return [column, f"energy {energy:+.1e}, Casimir {casimir:+.1e}"]


def convergence() -> list[Row]:
    figure, (top, bottom) = plt.subplots(2, 3, figsize=(13, 8), layout="constrained")
    polar = [f"polar, tableau: {tableau}" for tableau in BY_ORDER.values()]
    lobatto = [f"vprk, tableau: lobatto{stages}" for stages in (2, 3)]
    gauss = [f"vprk, tableau: gauss{stages}" for stages in (1, 2, 3)]
    rows = [
        ["STL 5.1: orders", "2, 3, 4, 6", orders("dipole", polar, 0.5, (4, 8, 16), top[0])],
        ["MS 5.3.1: orders", "2, 4", orders("llg", lobatto, 1, (16, 32, 64), top[1])],
        [
            "MS 5.3.1: change",
            *history("llg", lobatto[1], "energy falls, Casimir nearly kept", bottom[1]),
        ],
        ["MS 5.3.2: orders", "2, 4, 6", orders("relaxed", gauss, 1, (4, 8, 16), top[2])],
        [
            "MS 5.3.2: change",
            *history("relaxed", gauss[1], "energy nearly kept, Casimir grows", bottom[2]),
        ],
    ]
    bottom[0].remove()
    save_plot(figure, "orders")
    return rows


def long_dipole() -> list[Row]:
    figure, axes = plt.subplots(1, 2, figsize=(11, 4.5), layout="constrained", sharey=True)
    published = {"polar": "1e-5, 1e-6, 1e-9, 1e-10", "vprk, retraction: exp": "1e-4, 1e-7, 1e-9"}
    rows, seconds, skew = [], [], 0.0
    for (method, figures), plot in zip(published.items(), axes, strict=True):
        worst = []
        for order, tableau in list(BY_ORDER.items())[: figures.count("e")]:
            h, full = 1 / 26 if order == 6 else 0.01, f"{method}, tableau: {tableau}"
            result = integrate("dipole", full, h, 1e5 * h, 50 * h)
            energy = result.columns("trajectory", ["energy"])[:, 0]
            skew = max(skew, result.info["drift"]["quaternion_norm"])
            worst.append(f"{np.abs(energy - energy[0]).max():.0e}")
            plot.semilogy(
                50 * np.arange(len(energy)),
                np.abs(energy - energy[0]),
                lw=0.5,
                label=f"order {order}",
            )
            if order == 4:
                seconds.append(integrate("dipole", full, h, 1e5 * h).seconds)
        plot.set(title=method, xlabel="steps", ylabel="energy error")
        plot.legend()
        rows.append([f"STL 5.2: energy error of `{method}`", figures, ", ".join(worst)])
    save_plot(figure, "dipole")
    return [
        *rows,
        ["STL 5.2: orthogonality", "rounding", f"{skew:.0e}"],
        [
            "STL 5.3: time of `polar` over `vprk`, order 4",
            "somewhat above 1",
            f"{seconds[0] / seconds[1]:.2f}",
        ],
    ]


def euler_poincare(moments: Array, spin: Array, steps: int) -> Array:
    """The recurrence on the turns alone: F' D - D F'ᵀ = D F - Fᵀ D."""
    target = STEP * spin
    for _ in range(steps):
        weighted = moments[:, None] * solve_turn(moments, target)
        target = weighted - weighted.swapaxes(1, 2)
    return target / STEP


def so5() -> list[Row]:
    start = momenta(integrate("so5", "moser-veselov", STEP, 0), 5)
    ours = momenta(integrate("so5", "moser-veselov", STEP, 1000 * STEP), 5)
    gap = np.abs(ours - euler_poincare(np.array([0.5, 0.8, 1.1, 1.7, 2.3]), start, 1000)).max()
    return [["MPS 5.1: Euler-Poincaré and Moser-Veselov", "agree", f"{gap:.0e} after 1,000 steps"]]


def main() -> None:
    rows = corrupted_section() + convergence() + long_dipole() + so5()
    print_table(["experiment", "published", "ours"], rows)


if __name__ == "__main__":
    main()
