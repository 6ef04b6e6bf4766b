"""The cost of a step of the section study, beside scalar Boost.odeint RK4."""

import os
import tempfile
from pathlib import Path

from common import (
    ROOT,
    SCRATCH,
    TUMBLE,
    Run,
    call,
    example,
    least,
    print_machine,
    print_table,
    run,
    state_names,
)

SECTION = example("section")


def final_states(result: Run) -> list[list[float]]:
    return [list(map(float, row)) for row in result.columns("final", state_names(True))]


def prepare_odeint() -> tuple[Path, Path]:
    """Builds the peer, writes its members, and checks that it solves the same problem."""
    program, members = SCRATCH / "odeint", SCRATCH / "members.txt"
    call(
        ["g++", "-O3", "-march=native", "-std=c++17", ROOT / "bench/odeint_rk4.cpp", "-o", program]
    )
    few = {"ensemble.members": 128, "integrator.method": "rk4"}
    starts = final_states(run(SECTION, {**few, "integrator.duration": 0}))
    members.write_text("\n".join(" ".join(map(repr, state)) for state in starts))
    ours = sum(final_states(run(SECTION, {**few, "integrator.duration": 5})), list[float]())
    theirs = map(float, call([program, "0.05", "100", members]).output.split()[1:])
    if max(abs(a - b) for a, b in zip(ours, theirs, strict=True)) > 1e-11:
        raise SystemExit("the peer and tumble's rk4 disagree")
    return program, members


def first_kernel_seconds() -> float:
    with tempfile.TemporaryDirectory() as cache:
        return call(["env", f"TUMBLE_CACHE={cache}", TUMBLE, "compile", SECTION]).seconds


def build_seconds() -> float:
    with tempfile.TemporaryDirectory() as folder:
        cores = os.cpu_count() or 1
        setup = call(["cmake", "-S", ROOT, "-B", folder, "-G", "Ninja"], cores)
        return setup.seconds + call(["cmake", "--build", folder], cores).seconds


def main() -> None:
    print_machine()
    program, members = prepare_odeint()
    bare = {"section": "null"}
    ns = least(
        {
            "odeint": lambda: float(call([program, "0.05", "40000", members]).output.split()[0]),
            "rk4": lambda: run(SECTION, {**bare, "integrator.method": "rk4"}).step_ns,
            "verlet": lambda: run(SECTION, bare).step_ns,
            "recorded": lambda: run(SECTION, {}).step_ns,
            "two": lambda: run(SECTION, {}, cores=2).step_ns,
        }
    )
    print_table(
        ["what", "ns a member-step", "ratio"],
        [
            ["Boost.odeint RK4, scalar", f"{ns['odeint']:.1f}", ""],
            *(
                [f"`{m}`", f"{ns[m]:.1f}", f"{ns['odeint'] / ns[m]:.2f} times as fast"]
                for m in ("rk4", "verlet")
            ),
            [
                "`verlet`, recording the section",
                f"{ns['recorded']:.1f}",
                f"{ns['recorded'] / ns['verlet'] - 1:.0%} more",
            ],
            [
                "the same on two threads",
                f"{ns['two']:.1f}",
                f"{ns['recorded'] / ns['two']:.2f} times one",
            ],
        ],
    )
    print(f"The build takes {build_seconds():.1f} s.")
    print(f"The first kernel takes {first_kernel_seconds():.1f} s.")


if __name__ == "__main__":
    main()
