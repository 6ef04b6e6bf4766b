"""Whole runs: the share outside the kernels, recording a section, work files, and Ctrl-C.

With the path of another build of tumble as an argument, it also races that."""

import signal
import statistics
import subprocess
import sys
import time
from functools import partial

from common import (
    GPU_BATCH,
    IMAGE,
    SCRATCH,
    TUMBLE,
    call,
    example,
    least,
    mpirun,
    print_machine,
    print_table,
    run,
    setting_flags,
)

DISPERSION, SECTION = example("dispersion"), example("section")
MANY = {"ensemble.members": 65536}
COARSE = {
    **MANY,
    "integrator.method": "rkmk",
    "integrator.tableau": "cash-karp5",
    "integrator.step": 0.25,
}
Row = list[str]


def outside_kernels() -> Row:
    run(DISPERSION, {"integrator.duration": 1, "ensemble.members": 1})  # compiles
    whole = run(DISPERSION, MANY)
    share = whole.host_seconds / whole.process.cpu_seconds
    return ["`dispersion`, 65,536 members: the time outside the kernels", f"{share:.1%}"]


def against(other: str) -> Row:
    def seconds(command: str) -> float:
        flags = ["-o", str(SCRATCH / "race.h5"), "--force", "--backend", "cpu"]
        return call([command, "run", DISPERSION, *flags, *setting_flags(COARSE)]).seconds

    took = least({command: partial(seconds, command) for command in (TUMBLE, other)}, rounds=3)
    version = call([other, "--version"]).output.strip()
    return [
        f"the same with `cash-karp5` at step 0.25, against {version}",
        f"{took[other] / took[TUMBLE]:.1f} times as fast",
    ]


def recording() -> list[Row]:
    """The median over many pairs of runs, since a shared machine's speed varies by as much."""
    ways: dict[str, dict[str, object]] = {
        "every column": {},
        "its two plotted columns": {"section.columns": "[heading, twist]"},
        "an image alone": IMAGE,
    }
    rows = []
    for way, how in ways.items():
        ratio = statistics.median(
            run(SECTION, how).seconds / run(SECTION, {"section": "null"}).seconds for _ in range(15)
        )
        rows.append([f"`section`: recording {way}", f"{ratio - 1:+.0%}"])
    return rows


def bytes_held() -> int:
    try:
        return sum(path.stat().st_blocks * 512 for path in SCRATCH.glob("shared*/**/*"))
    except FileNotFoundError:
        return 0


def work_files() -> Row:
    flags = ["--threads", "1", "--backend", "cpu", "--set", "ensemble.members=32768"]
    (SCRATCH / "shared").mkdir()
    command = [*mpirun(2), TUMBLE, "run", DISPERSION, "-o", SCRATCH / "shared" / "r.h5", *flags]
    most = 0
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL) as ranks:
        while ranks.poll() is None:
            most = max(most, bytes_held())
            time.sleep(0.01)
    if ranks.returncode != 0:
        raise SystemExit(f"the ranks ended with {ranks.returncode}")
    return ["two ranks, 32,768 members: the most on the disk", f"{most / 2**20:.0f} MiB"]


def seconds_to_stop(delay: float) -> float:
    flags = ["--force", "--batch", str(GPU_BATCH), "--set", "ensemble.members=1000000"]
    command = [TUMBLE, "run", str(DISPERSION), "-o", str(SCRATCH / "stopped.h5"), *flags]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        time.sleep(delay)
        start = time.perf_counter()
        child.send_signal(signal.SIGINT)
    if child.returncode != -signal.SIGINT:
        raise SystemExit(f"the interrupted run ended with {child.returncode}")
    return time.perf_counter() - start


def interruption() -> Row:
    longest = max(seconds_to_stop(delay) for delay in (0.3, 0.7, 1.1, 1.5, 3, 5))
    return [f"Ctrl-C to a checkpoint, with batches of {GPU_BATCH:,}", f"{longest:.1f} s at most"]


def main() -> None:
    print_machine()
    rows = [outside_kernels(), *map(against, sys.argv[1:]), *recording()]
    print_table(["what", "measured"], [*rows, work_files(), interruption()])


if __name__ == "__main__":
    main()
