"""Whole runs projected to GPUs, the step kernels' registers, and the accuracy of floats."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from common import (
    GPU_BATCH,
    IMAGE,
    ROOT,
    SCRATCH,
    TUMBLE,
    Array,
    call,
    example,
    figure_of,
    print_machine,
    print_table,
    run,
    setting_flags,
    state_names,
)

Settings = dict[str, object]

# Peak TFLOP/s without tensor cores, from NVIDIA's data sheets. They count an FMA as two.
PEAKS = {"A100": 9.7, "H100": 33.5, "RTX 4090": 1.29}
DIVISION = 9  # instructions that a division or a root takes, as the SASS for sm_90 has it
BUS_BYTES = 25e9  # a second: PCIe 4 with 16 lanes, in practice
HOST_CORES = 16
SECTION, DISPERSION = example("section"), example("dispersion")


def emulated(study: Path, settings: Settings) -> Array:
    """What the stand-in for the driver counts: floating-point instructions, and bytes moved."""
    report = SCRATCH / "report"
    standin = [f"LD_LIBRARY_PATH={ROOT}/build/tests/standin", f"STANDIN_REPORT={report}"]
    flags = ["--backend", "cuda", "-o", str(SCRATCH / "emulated.h5"), "--force"]
    call(["env", *standin, TUMBLE, "run", study, *flags, *setting_flags(settings)], cores=2)
    counts = {key: int(n) for key, n in map(str.split, report.read_text().splitlines())}
    return np.array([counts["arithmetic"] + DIVISION * counts["divisions"], counts["bytes"]], float)


def on_host(study: Path, settings: Settings) -> Array:
    """Processor seconds outside the kernels: those that threads share, and the serial rest."""
    runs = [run(study, settings, "--batch", str(GPU_BATCH)) for _ in range(3)]
    parallel = [float(r.info["provenance"]["seconds_in_host_tasks"]) for r in runs]
    serial = [r.host_seconds - shared for r, shared in zip(runs, parallel, strict=True)]
    return np.array([min(parallel), min(serial)])


def members(count: int) -> Settings:
    return {"ensemble.members": count}


def lasting(duration: float) -> Settings:
    return {"integrator.duration": duration}


@dataclass(frozen=True)
class Cost:
    """Of one more member, or one more crossing."""

    name: str
    device: Array  # as emulated() has it
    host: Array  # as on_host() has it

    def busy(self, peak: float) -> float:
        """The device, the bus and the host work at once, so the slowest sets the pace."""
        kernels = self.device[0] / (0.5e12 * peak)
        host = self.host[0] / HOST_CORES + self.host[1]
        return float(kernels / max(kernels, self.device[1] / BUS_BYTES, host))


def dispersion_member() -> Cost:
    """The output times and the steps between them are counted apart, to keep the emulation short.

    A further member comes after the pilot, so the counts are of ensembles beyond its size."""
    stepless: Settings = {**lasting(1), "output.every": 0.01}  # all 100 output times
    few, more = (emulated(DISPERSION, {**stepless, **members(n)}) for n in (4224, 4736))
    brief, whole = (emulated(DISPERSION, {**s, **members(32)}) for s in (stepless, {}))
    small, large = (on_host(DISPERSION, {**stepless, **members(n * GPU_BATCH)}) for n in (1, 3))
    device = (more - few) / 512 + [(whole - brief)[0] / 32, 0]
    return Cost("`dispersion`, a member", device, (large - small) / (2 * GPU_BATCH))


def crossings_of(settings: Settings) -> int:
    return int(run(SECTION, {**settings, **IMAGE}).info["image"]["inside"])


def section_crossing(name: str, kept: Settings, duration: float) -> Cost:
    """The host's part does not depend on the step, so it is timed at a long one."""
    few = [{**members(128), **lasting(t)} for t in (100, 200)]
    many = [{**members(8192), **lasting(t), "integrator.step": 0.2} for t in (100, duration)]
    device, host = (
        (measure(SECTION, {**longer, **kept}) - measure(SECTION, {**shorter, **kept}))
        / (crossings_of(longer) - crossings_of(shorter))
        for measure, (shorter, longer) in ((emulated, few), (on_host, many))
    )
    return Cost(f"`section`, a crossing: {name}", device, np.maximum(host, 0))


def whole_runs() -> None:
    # Writing an image is a cost of its pixels. These few are soon all hit.
    image = {**IMAGE, "section.image.pixels": "[100, 70]"}
    costs = [
        dispersion_member(),
        section_crossing("an image alone", image, 5000),
        section_crossing("two columns", {"section.columns": "[heading, twist]"}, 1000),
        section_crossing("every column", {}, 500),
    ]
    header = ["one more of", "instructions", "bytes", "host, parallel ns", "host, serial ns"]
    rows = [
        [
            cost.name,
            *(figure_of(x, 3) for x in cost.device),
            *(figure_of(1e9 * x) for x in cost.host),
            *(f"{cost.busy(peak):.0%}" for peak in PEAKS.values()),
        ]
        for cost in costs
    ]
    print(f"The last columns project how busy a GPU is beside {HOST_CORES} cores. No GPU ran.\n")
    print_table([*header, *PEAKS], rows)


def registers(settings: Settings) -> str:
    command = [TUMBLE, "compile", str(SECTION), "--json", *setting_flags(settings), "--arch"]
    found = [json.loads(call([*command, f"sm_{arch}"]).output) for arch in (75, 80, 90, 120)]
    found = [report.get("provenance", report) for report in found]
    spilt = max(report["spill_store_bytes"] for report in found)
    return f"{max(report['registers'] for report in found)}, {spilt}"


def step_kernels() -> None:
    rows = []
    for method in ("verlet", "splitting", "rk4"):
        hows: list[Settings] = [
            {"integrator.method": method, "integrator.precision": precision}
            for precision in ("double", "single")
        ]
        rows.append([f"`{method}`", *map(registers, hows)])
    print_table(["method", "registers and spilt bytes, double", "single"], rows)


def single_precision() -> None:
    rows = []
    for method in ("verlet", "splitting"):
        how = {"integrator.method": method, "section": "null"}
        both = [{**how, "integrator.precision": p} for p in ("double", "single")]
        short = [
            run(SECTION, {**s, "integrator.duration": 5}).columns("final", state_names(True))
            for s in both
        ]
        double, single = (run(SECTION, s) for s in both)
        drifts = [f"{r.info['drift']['energy']:.0e}" for r in (double, single)]
        gap = np.abs(short[0] - short[1]).max()
        rows.append([f"`{method}`", f"{gap:.0e}", *drifts])
    header = ["method", "state gap, 100 steps", "energy error in double", "in single"]
    print_table(header, rows)


if __name__ == "__main__":
    print_machine()
    whole_runs()
    step_kernels()
    single_precision()
