"""Large and long runs: memory, growth, checkpoints, ranks, a custom force and start-up."""

import json
from functools import partial

from common import (
    ROOT,
    SCRATCH,
    TUMBLE,
    call,
    example,
    least,
    mpirun,
    print_machine,
    print_table,
    run,
)

SECTION = example("section")
Row = list[str]


def growth() -> list[Row]:
    small = {"ensemble.members": 1024, "integrator.duration": 500}
    base = min((run(SECTION, small) for _ in range(3)), key=lambda result: result.seconds)
    rows = []
    for key, value in small.items():
        runs = (run(SECTION, {**small, key: 10 * value}) for _ in range(2))
        large = min(runs, key=lambda result: result.seconds)
        memory = f"{large.process.peak_mib:.0f} MiB against {base.process.peak_mib:.0f}"
        rows.append(
            [f"ten times `{key}`", f"{large.seconds / base.seconds:.1f} times as long; {memory}"]
        )
    return rows


def ranks_seconds(ranks: int) -> float:
    path = SCRATCH / "ranks.h5"
    flags = ["--threads", "1", "--force", "--backend", "cpu", "--set", "integrator.duration=1e4"]
    call([*mpirun(ranks), TUMBLE, "run", SECTION, "-o", path, *flags], cores=ranks)
    return float(json.loads(call([TUMBLE, "info", path, "--json"]).output)["provenance"]["seconds"])


def checkpoints_and_ranks() -> list[Row]:
    def seconds(every: str) -> float:
        return run(SECTION, {"integrator.duration": 5000}, "--checkpoint", every).seconds

    saving = least({every: partial(seconds, every) for every in ("never", "1")})
    return [
        ["a checkpoint every second", f"{saving['1'] / saving['never'] - 1:+.1%}"],
        ["two one-thread ranks", f"{ranks_seconds(1) / ranks_seconds(2):.2f} times one"],
    ]


def custom_force() -> list[Row]:
    integrator = "{method: splitting, step: 0.01, duration: 100}"
    how = {"integrator": integrator, "ensemble.members": 64, "output": "null"}
    took = least(
        {
            "own": lambda: run(ROOT / "tests/cases/custom/dipole.yaml", how).step_ns,
            "built in": lambda: run(example("dipole"), how).step_ns,
        }
    )
    return [
        [
            "the dipole's charges as a custom force",
            f"{took['own'] / took['built in']:.2f} times the time",
        ],
    ]


def million() -> list[Row]:
    full = run(example("dispersion"), {"ensemble.members": 1000000}, cores=2).process
    measured = f"{full.cpu_seconds:.0f} core-seconds, {full.peak_mib:.0f} MiB"
    return [["a million members of `dispersion`", measured]]


def main() -> None:
    print_machine()
    print_table(["what", "measured"], growth() + checkpoints_and_ranks() + custom_force())
    print_table(["what", "measured"], million())


if __name__ == "__main__":
    main()
