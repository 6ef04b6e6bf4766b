"""Registers, executed instructions and projected GPU ceilings, and the accuracy of floats."""

import json

import numpy as np
from common import (
    ROOT,
    SCRATCH,
    TUMBLE,
    call,
    example,
    print_table,
    run,
    setting_flags,
    state_names,
)

# Peak TFLOP/s without tensor cores, from NVIDIA's data sheets. They count an FMA as two.
PEAKS = {
    "A100": {"double": 9.7, "single": 19.5},
    "H100": {"double": 33.5, "single": 66.9},
    "RTX 4090": {"double": 1.29, "single": 82.6},
}
SECTION = example("section")


def registers(settings: dict[str, object]) -> str:
    command = [TUMBLE, "compile", str(SECTION), "--json", *setting_flags(settings), "--arch"]
    found = [json.loads(call([*command, f"sm_{arch}"]).output) for arch in (75, 80, 90, 120)]
    found = [report.get("provenance", report) for report in found]
    spilt = max(report["spill_store_bytes"] for report in found)
    return f"{max(report['registers'] for report in found)}, {spilt}"


def executed(settings: dict[str, object], steps: int) -> list[float]:
    """The stand-in for the driver counts what it executes of the PTX, for each member."""
    report = SCRATCH / "report"
    standin = [f"LD_LIBRARY_PATH={ROOT}/build/tests/standin", f"STANDIN_REPORT={report}"]
    flags = setting_flags({**settings, "integrator.duration": 0.05 * steps, "ensemble.members": 64})
    output = ["-o", str(SCRATCH / "emulated.h5"), "--force"]
    call(["env", *standin, TUMBLE, "run", SECTION, "--backend", "cuda", *output, *flags])
    counts = dict(line.split() for line in report.read_text().splitlines())
    return [int(counts[kind]) / 64 for kind in ("arithmetic", "divisions")]


def projections() -> None:
    rows = []
    for method in ("verlet", "splitting", "rk4"):
        for precision in ("double", "single"):
            how: dict[str, object] = {
                "integrator.method": method,
                "integrator.precision": precision,
            }
            plain, slow = np.subtract(executed(how, 2000), executed(how, 1000)) / 1000
            ceilings = [f"{500 * peak[precision] / (plain + slow):.1f}" for peak in PEAKS.values()]
            rows.append(
                [f"`{method}`", precision, registers(how), f"{plain:.0f}", f"{slow:.1f}", *ceilings]
            )
    header = [
        "method",
        "precision",
        "registers, spilt bytes",
        "instructions",
        "divisions and roots",
    ]
    print("Projected ceilings, in 10⁹ member-steps a second. No GPU ran.\n")
    print_table([*header, *PEAKS], rows)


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
    projections()
    single_precision()
