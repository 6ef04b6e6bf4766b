"""The cost of a step of the section study, beside scalar Boost.odeint RK4."""

import os
import tempfile
from collections.abc import Callable

import numpy as np
import problems
from common import ROOT, TUMBLE, call, example, least, print_machine, print_table, run, state_names
from rivals import Job, with_odeint

SECTION = example("section")
STEP, DURATION = 0.05, 500
METHODS = ("rk4", "verlet", "splitting, order: 6", "vprk, tableau: gauss2")


def odeint_step_ns() -> Callable[[], float]:
    """Builds the peer, and checks that it solves the same problem."""
    few = {"ensemble.members": 32, "integrator.method": "rk4"}
    starts, ours = (
        run(SECTION, {**few, "integrator.duration": t}).columns("final", state_names(True))
        for t in (0, 5)
    )
    theirs, _ = with_odeint.scalar_rk4(Job(problems.section, starts, 5), STEP)()
    if np.abs(ours - theirs).max() > 1e-11:
        raise SystemExit("the peer and tumble's rk4 disagree")
    trial = with_odeint.scalar_rk4(Job(problems.section, starts, DURATION), STEP)
    return lambda: 1e9 * trial()[1] * STEP / DURATION


def step_ns(method: str) -> Callable[[], float]:
    integrator = f"{{method: {method}, step: {STEP}, duration: {DURATION}}}"
    settings = {"integrator": integrator, "ensemble.members": 256, "section": "null"}
    return lambda: run(SECTION, settings).step_ns


def start_up_seconds() -> float:
    return run(SECTION, {"ensemble.members": 1, "integrator.duration": STEP}).process.seconds


def first_kernel_seconds(cores: int) -> float:
    with tempfile.TemporaryDirectory() as cache:
        return call(["env", f"TUMBLE_CACHE={cache}", TUMBLE, "compile", SECTION], cores).seconds


def build_seconds() -> float:
    with tempfile.TemporaryDirectory() as folder:
        cores = os.cpu_count() or 1
        setup = call(["cmake", "-S", ROOT, "-B", folder, "-G", "Ninja"], cores)
        return setup.seconds + call(["cmake", "--build", folder], cores).seconds


def main() -> None:
    print_machine()
    measures = {
        "odeint": odeint_step_ns(),
        **{method: step_ns(method) for method in METHODS},
        **{f"{method} single": step_ns(f"{method}, precision: single") for method in METHODS},
        "recorded": lambda: run(SECTION, {}).step_ns,
        "two": lambda: run(SECTION, {}, cores=2).step_ns,
        "start-up": start_up_seconds,
    }
    ns = least(measures, rounds=11)
    rows = [
        [
            f"`{method}`",
            f"{ns[method]:.1f}",
            f"{ns[method] / ns['rk4']:.2f}",
            f"{ns['odeint'] / ns[method]:.2f}",
            f"{ns[method] / ns[f'{method} single']:.2f}",
        ]
        for method in METHODS
    ]
    ratios = ["in `rk4` steps", "speed over odeint's RK4", "speed of single over double"]
    print_table(["method", "ns a member-step", *ratios], rows)
    print(f"Two threads run the study {ns['recorded'] / ns['two']:.2f} times as fast as one.")
    print(f"One member and one step take {1e3 * ns['start-up']:.0f} ms, as a whole process.")
    print(f"The build takes {build_seconds():.1f} s.")
    for cores in (1, 2):
        seconds = min(first_kernel_seconds(cores) for _ in range(3))
        print(f"The first kernels take {seconds:.1f} s on {cores} of the cores.")


if __name__ == "__main__":
    main()
