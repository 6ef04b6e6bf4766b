"""Adaptive steps, the check on fixed ones, and stiff drag: their errors and their costs."""

from functools import partial
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import problems
from common import (
    ROOT,
    SCRATCH,
    Array,
    Run,
    example,
    figure_of,
    least,
    print_machine,
    print_table,
    run,
    save_plot,
    state_names,
)

Settings = dict[str, object]

DISPERSION, SECTION = example("dispersion"), example("section")
HULLS = ROOT / "tests" / "cases" / "sweep" / "hulls.yaml"
JUDGED = 64  # members
STAGES = {5: 6, 8: 12}
BETWEEN_STAGES = {5: 1, 8: 4}  # of a step that holds an output time

UNEVEN = """
model: vehicle
inputs: {u: {uniform: {low: 0, high: 1}}, rate: 0.3*150^u}
ensemble: {members: 2048, seed: 3}
body: {mass: 2, inertia: [0.4, 0.3, 0.2], added_mass: [0, 1, 2, 0, 0, 0]}
forces: [{type: damping, quadratic: [1e-3, 1e-3, 1e-3, 1e-5, 1e-5, 1e-5]}]
initial: {velocity: [0.1*rate, 0.03*rate, 0], angular_velocity: [0.4*rate, rate, 0.2*rate]}
integrator: {tolerance: 1e-8, duration: 20}
"""


def kernel_seconds(study: Path, settings: Settings) -> float:
    result = run(study, settings)
    assert result.seconds > 0  # which refuses a run with failed members
    return float(result.info["provenance"]["seconds_in_kernels"])


def whole_seconds(study: Path, settings: Settings) -> float:
    return run(study, settings).seconds


def tries_of(result: Run) -> Array:
    return np.asarray(result.columns("final", ["steps", "rejected"]).sum(axis=1))


def work_and_error() -> None:
    names = state_names(True)
    bare: Settings = {"stop": "null", "output": "null", "ensemble.members": 4096}
    still = run(DISPERSION, {**bare, "integrator.duration": 0})
    inputs = still.columns("inputs", ["ballast", "trim", "drag", "north", "east"])
    starts = np.hstack([still.columns("final", names), problems.dispersion_parameters(inputs)])
    exact = problems.dop853(problems.dispersion, starts[:JUDGED], 50)
    rows, points = [], []
    for power in range(4, 12):
        settings = {**bare, "integrator": f"{{tolerance: 1e-{power}, duration: 50}}"}
        result = run(DISPERSION, settings)
        order = result.info["order"]
        error = np.abs(result.columns("final", names)[:JUDGED] - exact).max()
        evaluations = STAGES[order] * tries_of(result)
        holding = np.minimum(result.columns("final", ["steps"])[:, 0], 99)
        recorded = evaluations + BETWEEN_STAGES[order] * holding
        seconds = least({"": partial(whole_seconds, DISPERSION, settings)}, 3)[""]
        points.append([error, evaluations.mean(), recorded.mean()])
        figures = [f"{error:.0e}", round(evaluations.mean()), round(recorded.mean())]
        rows.append([f"1e-{power}", order, *figures, figure_of(1e6 * seconds / 4096)])
    header = ["tolerance", "order", "final error", "force evaluations"]
    print_table([*header, "with its output times, at most", "µs a member"], rows)
    errors, *counts = np.log(points[::-1]).T
    for goal in (1e-6, 1e-10):
        alone, recording = (np.exp(np.interp(np.log(goal), errors, count)) for count in counts)
        print(f"To reach {goal:g}: {alone:.0f} evaluations, or {recording:.0f} with output times\n")


def uneven_members() -> None:
    """Against the same members in groups of equals, whose packs never wait for a lane."""
    study = SCRATCH / "uneven.yaml"
    study.write_text(UNEVEN)
    result = run(study, {})
    tries, draws = tries_of(result), result.columns("inputs", ["u"])[:, 0]
    lanes = 32  # a multiple of any pack's
    shuffled = SCRATCH / "shuffled.csv"
    alike = SCRATCH / "alike.csv"
    draws = np.repeat(np.sort(draws)[lanes // 2 :: lanes], lanes)
    np.savetxt(alike, draws, header="u", comments="")
    np.savetxt(shuffled, np.random.default_rng(1).permutation(draws), header="u", comments="")
    recordings: dict[str, Settings] = {
        "final states": {},
        "20 output times": {"output": "{every: 1, trajectories: 0, variables: [z]}"},
        "a section": {"section": "{variable: wy, columns: [z]}"},
    }
    rows = []
    for name, recording in recordings.items():
        settings = {**recording, "inputs.u": "{column: u}"}
        times = least(
            {
                table.stem: partial(
                    kernel_seconds, study, {**settings, "ensemble": f"{{table: {table}}}"}
                )
                for table in (shuffled, alike)
            },
            12,
        )
        rows.append([name, f"{times['shuffled'] / times['alike']:.2f}"])
    print(f"Members that take from {tries.min():.0f} to {tries.max():.0f} tries:\n")
    print_table(["what is recorded", "time over that of their own work"], rows)


def cost_of_step_error() -> None:
    """A run of 1,000 steps has 8 trials. One of 64,000 has too few to count."""
    rows = []
    for name, study, step, settings in (
        ("section, `verlet`", SECTION, 0.05, {"section": "null"}),
        ("section, `rk4`", SECTION, 0.05, {"section": "null", "integrator.method": "rk4"}),
        ("dispersion, `verlet`", DISPERSION, 0.01, {"output": "null", "stop": "null"}),
    ):
        runs = {"none": (0, 2048), "short": (1000, 2048), "long": (64000, 32)}
        if study == DISPERSION:  # its solves get cheaper as it settles, so it starts settled
            settings = {**settings, "initial.velocity": "[0.22, 0, 0]"}
        times = least(
            {
                key: partial(
                    kernel_seconds,
                    study,
                    {**settings, "integrator.duration": steps * step, "ensemble.members": members},
                )
                for key, (steps, members) in runs.items()
            },
            25,
        )
        rows.append([name, f"{100 * ((times['short'] - times['none']) / times['long'] - 1):.0f}%"])
    print_table(["study", "`step_error` adds to 1,000 steps"], rows)


def sweep() -> None:
    rates, members = ["wx", "wy", "wz"], {"ensemble.members": 300}
    flags = ("--backend", "reference")
    fine = run(HULLS, {**members, "integrator.tolerance": 1e-10}, *flags, cores=2)
    exact = fine.columns("final", rates)
    rows = []
    for method in (
        *("rk4", "rkmk", "rkmk, tableau: cash-karp5", "rkmk, tableau: radau2", "vprk"),
        *("splitting, order: 2", "verlet", "euler-forward", "euler-backward"),
    ):
        counts = np.zeros(4, int)
        for step in (0.5, 0.2, 0.1, 0.05, 0.02):
            integrator = {"integrator": f"{{method: {method}, step: {step}, duration: 10}}"}
            result = run(HULLS, {**members, **integrator}, *flags, cores=2, may_fail=True)
            status, error = result.columns("final", ["status", "step_error"]).T
            with np.errstate(over="ignore"):
                gaps = np.linalg.norm(result.columns("final", rates) - exact, axis=1)
            wrong = (status == 0) & (gaps > 0.05 * np.linalg.norm(exact, axis=1))
            silent = wrong.any() and "step_error" not in result.info.get("advice", {})
            counts += [(status != 0).sum(), wrong.sum(), (wrong & (error <= 0.01)).sum(), silent]
        rows.append([f"`{method}`", *counts])
    header = ["method", "failed", "over 5% wrong", "of those, with `step_error` within 0.01"]
    print_table([*header, "runs with such a member and no warning"], rows)


def cost_of_stiffness() -> None:
    rows = []
    for method in ("verlet", "rkmk, tableau: radau2", "rkmk, tableau: radau3", "vprk"):
        settings: Settings = {"output": "null", "stop": "null", "ensemble.members": 128}
        settings["integrator"] = f"{{method: {method}, step: 0.05, duration: 20}}"
        stiff = {**settings, "forces.2.linear.4": 100 * 0.365 / 0.05}  # in pitch
        times = least(
            {
                "plain": partial(kernel_seconds, DISPERSION, settings),
                "stiff": partial(kernel_seconds, DISPERSION, stiff),
            }
        )
        rows.append([f"`{method}`", figure_of(times["stiff"] / times["plain"])])
    print_table(["method", "a step at step × damping / inertia = 100, in plain steps"], rows)


def draw_energy() -> None:
    figure, plot = plt.subplots(figsize=(6.4, 3.6), layout="constrained")
    choices = {
        "tolerance: 1e-8": "tolerance: 1e-8",
        "splitting, order: 6, step: 0.25": "method: splitting, order: 6, step: 0.25",
    }
    settings = {"section": "null", "ensemble.members": 8, "output": "{every: 1, statistics: false}"}
    for label, choice in choices.items():
        result = run(SECTION, {**settings, "integrator": f"{{{choice}, duration: 1e5}}"})
        t, energy = result.columns("trajectory", ["t", "energy"]).T.reshape(2, 8, -1)
        worst = np.maximum.accumulate(np.abs(energy / energy[:, :1] - 1).max(axis=0))
        steps = round(result.info["provenance"]["member_steps"] / 8, -4)
        plot.loglog(t[0, 1:], worst[1:], label=f"{label} ({steps:,.0f} steps)")
    plot.set(xlabel="t", ylabel="worst relative energy error so far", xlim=(1, 1e5))
    plot.grid(color="0.9")
    plot.legend(frameon=False)
    save_plot(figure, "energy")


def main() -> None:
    print_machine()
    work_and_error()
    uneven_members()
    cost_of_step_error()
    sweep()
    cost_of_stiffness()
    draw_energy()


if __name__ == "__main__":
    main()
