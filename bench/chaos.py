"""What the chaos indicators cost, beside the bare orbit and heyoka's variational equations."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import heyoka
import numpy as np
from common import (
    Array,
    example,
    least,
    print_machine,
    print_table,
    run,
    state_names,
)
from problems import STATE, section, section_energy
from rivals import LANES, batches_of, timed

Settings = Mapping[str, object]
MEMBERS, DURATION, WANTED_ERROR = 256, 1000.0, 1e-8
BARE: Settings = {"section": "null", "plot": "null", "ensemble.members": MEMBERS}
MOMENTA = [4, 5, 6, 10, 11, 12]


def step_time(name: str, settings: Settings) -> float:
    return run(example(name), {**BARE, **settings}).seconds


def print_costs() -> None:
    rows = []
    for name, integrator in (
        ("section", "{method: verlet, step: 0.05, duration: 1000}"),
        ("section", "{method: splitting, step: 0.1, duration: 1000}"),
        ("section", "{method: rk4, step: 0.05, duration: 1000}"),
        ("section", "{tolerance: 1e-8, duration: 1000}"),
        ("hyperion", "{method: splitting, step: 0.2, duration: 1000}"),
    ):
        given: Settings = {"integrator": integrator}
        given = {**given, "ensemble": "null"} if name == "hyperion" else given
        times = least(
            {
                chaos: partial(step_time, name, {**given, "chaos": chaos})
                for chaos in ("false", "true")
            }
        )
        rows.append([name, f"`{integrator}`", f"{times['true'] / times['false']:.2f}"])
    print_table(["example", "integrator", "with MEGNO, over the bare orbit"], rows)


def energy_error(ends: Array) -> float:
    return float(np.max(np.abs(section_energy(list(ends.T)) / 4 - 1)))


def tumble_entry(order: int) -> tuple[str, Callable[[], float]]:
    """At the longest of its steps that is accurate enough."""
    for step in 0.8 * 0.9 ** np.arange(30):
        integrator = f"{{method: splitting, order: {order}, step: {step}, duration: {DURATION}}}"
        settings = {**BARE, "chaos": "true", "integrator": integrator}
        ends = run(example("section"), settings).columns("final", state_names(True))
        if energy_error(ends) <= WANTED_ERROR:
            break
    return f"tumble, order {order}, step {step:.2f}", partial(step_time, "section", settings)


def solve(solver: Any, starts: Array, kept: list[int]) -> Array:
    ends = starts.copy()
    width = solver.batch_size
    fresh = np.zeros_like(solver.state)
    fresh[len(kept) + kept.index(4)] = 1
    for i, batch in enumerate(batches_of(starts[:, kept], width)):
        solver.set_time(0.0)
        solver.state[:] = fresh
        solver.state[: len(kept)] = batch
        solver.propagate_until(DURATION)
        ends[i * width : (i + 1) * width, kept] = solver.state[: len(kept)].T
    return ends


def heyoka_entry(starts: Array, kept: list[int], width: int) -> tuple[str, Callable[[], float]]:
    """One tangent, that of lx, at the loosest tolerance that is accurate enough. heyoka is spared
    the sums of MEGNO and the scaling of the tangent."""
    state = heyoka.make_vars(*(f"s{i}" for i in range(STATE)))
    rates = section(state)
    system = heyoka.var_ode_sys([(state[i], rates[i]) for i in kept], [state[4]])
    for tolerance in (1e-8, 1e-9, 1e-10, 1e-11, 1e-12):
        solver = heyoka.taylor_adaptive_batch(
            system, np.ones((len(kept), width)), tol=tolerance, fast_math=True, force_avx512=True
        )
        if energy_error(solve(solver, starts, kept)) <= WANTED_ERROR:
            break
    what = "whole state" if len(kept) == STATE else "momenta alone"
    return (
        f"heyoka, {what}, batches of {width}, tolerance {tolerance:g}",
        lambda: timed(lambda: solve(solver, starts, kept))[1],
    )


def print_race() -> None:
    first = run(example("section"), {**BARE, "integrator.duration": 0})
    starts = first.columns("final", state_names(True))
    entries = [tumble_entry(order) for order in (6, 8)]
    for kept in (list(range(STATE)), MOMENTA):
        entries += [heyoka_entry(starts, kept, width) for width in (LANES, 2 * LANES)]
    times = least(dict(entries))
    best = min(seconds for name, seconds in times.items() if name.startswith("tumble"))
    print_table(
        [f"to an energy error of {WANTED_ERROR:g}", "time, over tumble's best"],
        [[name, f"{seconds / best:.2f}"] for name, seconds in times.items()],
    )


def print_single() -> None:
    """Every member of a free body is regular."""
    rows = []
    for steps in (10**4, 10**5, 10**6):
        settings = {
            "output": "null",
            "chaos": "true",
            "ensemble.members": 64,
            "inputs": "{a: {uniform: {low: 0.2, high: 1}}}",
            "initial": "{angular_velocity: [a, 0.3, 1]}",
            "integrator": f"{{method: verlet, step: 0.1, duration: {steps / 10}, "
            "precision: single}",
        }
        megno = run(example("free-body"), settings).columns("final", ["megno"])
        rows.append([f"{steps:,}", f"{megno.min():.2f} to {megno.max():.2f}"])
    print_table(["steps in single precision", "MEGNO of a free body"], rows)


if __name__ == "__main__":
    print_machine()
    print_costs()
    print_race()
    print_single()
