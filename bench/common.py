"""What the benchmarks share: running tumble on chosen cores, and printing what was measured."""

import json
import os
import platform
import re
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

ROOT = Path(__file__).resolve().parent.parent
TUMBLE = os.environ.get("TUMBLE", str(ROOT / "build" / "tumble"))
_SCRATCH = tempfile.TemporaryDirectory(prefix="tumble-bench-")
SCRATCH = Path(_SCRATCH.name)
PLOTS = ROOT / "build" / "bench"
CORES = sorted(os.sched_getaffinity(0))
GPU_BATCH = 135168  # the members that an H100 holds at a time

# Settings with which the example `section` keeps a picture of its crossings, and none of them.
IMAGE: dict[str, object] = {
    "section.columns": "[]",
    "section.image": "{x: heading, y: twist, xrange: [-pi, pi], yrange: [-5.2, 0], "
    "pixels: [2000, 1400]}",
}


@dataclass(frozen=True)
class Finished:
    output: str
    seconds: float
    cpu_seconds: float
    peak_mib: float


def call(command: Sequence[str | Path], cores: int = 1, accept: Sequence[int] = (0,)) -> Finished:
    """Runs a program that may use only the first `cores` cores."""
    pinned = ["taskset", "-c", ",".join(map(str, CORES[:cores])), *map(str, command)]
    start = time.perf_counter()
    with subprocess.Popen(pinned, stdout=subprocess.PIPE, text=True) as child:
        assert child.stdout is not None
        output = child.stdout.read()
        _, ending, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(ending)
    if child.returncode not in accept:
        raise SystemExit(f"{' '.join(pinned)} ended with {child.returncode}")
    return Finished(
        output, time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024
    )


@dataclass(frozen=True)
class Run:
    path: Path
    info: dict[str, Any]
    process: Finished

    @property
    def failed(self) -> bool:
        counts = self.info["counts"]
        return bool(counts["ok"] + counts["stopped"] < self.info["members"])

    @property
    def seconds(self) -> float:
        """From sampling to the last row written, without start-up and compilation."""
        if self.failed:
            raise SystemExit(f"a run with failed members cannot be timed: {self.info['counts']}")
        return float(self.info["provenance"]["seconds"])

    @property
    def host_seconds(self) -> float:
        """The processor time of the whole process, but for its kernels."""
        return self.process.cpu_seconds - float(self.info["provenance"]["seconds_in_kernels"])

    def columns(self, table: str, names: Sequence[str]) -> Array:
        with h5py.File(self.path) as file:
            return np.column_stack([file[table][name][:] for name in names])

    @property
    def step_ns(self) -> float:
        return 1e9 * self.seconds / max(1.0, float(self.info["provenance"]["member_steps"]))


def state_names(vehicle: bool) -> list[str]:
    turning = ["qw", "qx", "qy", "qz", "lx", "ly", "lz"]
    return turning + (["x", "y", "z", "px", "py", "pz"] if vehicle else [])


def example(name: str) -> Path:
    """`dispersion` comes without its measure and what reads that, since no peer has such."""
    shipped = ROOT / "examples" / f"{name}.yaml"
    if name != "dispersion":
        return shipped
    bare = SCRATCH / shipped.name
    bare.write_text(
        re.sub(r"(?m)^(measures|requirements|units|plot):.*\n", "", shipped.read_text())
    )
    return bare


def setting_flags(settings: Mapping[str, object]) -> list[str]:
    return [word for key, value in settings.items() for word in ("--set", f"{key}={value}")]


def run(
    study: Path,
    settings: Mapping[str, object],
    *flags: str,
    cores: int = 1,
    may_fail: bool = False,
    command: str = TUMBLE,
) -> Run:
    """Runs a study. The result lasts until the next run. Members may fail only in a search."""
    path = SCRATCH / "result.h5"
    path.unlink(missing_ok=True)
    backend = [] if "--backend" in flags else ["--backend", "cpu"]
    words = [command, "run", str(study), "-o", str(path), *backend, *flags]
    process = call([*words, *setting_flags(settings)], cores, accept=(0, 3) if may_fail else (0,))
    return Run(path, json.loads(call([command, "info", path, "--json"]).output), process)


def mpirun(ranks: int) -> list[str]:
    allowed = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    local = ["--oversubscribe", "--bind-to", "none", "--mca", "btl", "self,vader"]
    return ["mpirun", *allowed, *local, "-n", str(ranks)]


def least(measures: Mapping[str, Callable[[], float]], rounds: int = 5) -> dict[str, float]:
    """The least value of each measure. They take turns, so a busy spell is fair to all."""
    turns = [{name: measure() for name, measure in measures.items()} for _ in range(rounds)]
    return {name: min(turn[name] for turn in turns) for name in measures}


def print_machine() -> None:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    about = run(example("section"), {"integrator.duration": 0}).info["provenance"]
    compiler = call([about["compiler"], "--version"]).output.splitlines()[0]
    processor = model.group(1) if model else platform.machine()
    print(f"{processor}, {len(CORES)} cores, {about['isa']}; kernels by {compiler}\n")


def figure_of(value: float, digits: int = 2) -> str:
    return f"{float(f'{value:.{digits}g}'):,g}"


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)


def save_plot(figure: Any, name: str) -> None:
    PLOTS.mkdir(parents=True, exist_ok=True)
    figure.savefig(PLOTS / f"{name}.png", dpi=130)
    print(f"Plot: {PLOTS.relative_to(ROOT)}/{name}.png\n")
