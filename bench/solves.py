"""The speed of `verlet` with drag or a full mass matrix, over that of another build of tumble.

Its argument is the path of that build's command."""

import json
import re
import sys
from pathlib import Path
from statistics import median

from common import (
    ROOT,
    SCRATCH,
    TUMBLE,
    call,
    print_machine,
    print_table,
    setting_flags,
)

STEPS, MEMBERS = 2000, 256
CASES = [  # an example, what it has, and its own step before longer ones
    ("rov", "drag", (0.01, 0.05, 0.1)),
    ("dispersion", "drag and a full mass matrix", (0.01, 0.05, 0.1)),
    ("auv", "a full mass matrix", (0.002, 0.01, 0.02)),
]


def motion_of(name: str) -> Path:
    """The example without what it records, in keys that every version knows."""
    text = (ROOT / "examples" / f"{name}.yaml").read_text()
    study = SCRATCH / f"{name}-motion.yaml"
    study.write_text(re.split(r"(?m)^(?:ensemble|integrator):", text)[0])
    return study


def seconds(command: str, study: Path, step: float) -> float:
    """The command fails, and ends the benchmark, unless every member succeeds."""
    integrator = f"{{method: verlet, step: {step}, duration: {STEPS * step}}}"
    flags = setting_flags({"integrator": integrator, "ensemble.members": MEMBERS})
    result = SCRATCH / "solves.h5"
    call([command, "run", study, "-o", result, "--force", "--backend", "cpu", *flags])
    info = json.loads(call([command, "info", result, "--json"]).output)
    return float(info["provenance"]["seconds"])


def gain(other: str, study: Path, step: float) -> float:
    """The median over many pairs of runs, since a shared machine's speed varies by as much."""
    return median(seconds(other, study, step) / seconds(TUMBLE, study, step) for _ in range(15))


def main() -> None:
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    print_machine()
    rows = []
    for name, has, steps in CASES:
        cells = [f"{gain(sys.argv[1], motion_of(name), step):.2f} at {step}" for step in steps]
        rows.append([f"`{name}`", has, *cells])
    print_table(["example", "it has", "at its own step", "at a longer one", "and a longer"], rows)


if __name__ == "__main__":
    main()
