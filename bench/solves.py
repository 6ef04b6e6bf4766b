"""The speed of `verlet` with drag or a full mass matrix, over that of another build of tumble.

Its argument is the path of that build's command."""

import json
import re
import sys
from functools import partial
from pathlib import Path

from common import (
    ROOT,
    SCRATCH,
    TUMBLE,
    call,
    least,
    print_machine,
    print_table,
    setting_flags,
)

STEPS, MEMBERS = 2000, 256
CASES = [  # an example, what it has, and its own step before longer ones
    ("rov", "drag", (0.01, 0.05, 0.1)),
    ("dispersion", "drag and a full mass matrix", (0.01, 0.05, 0.1)),
    ("auv", "a full mass matrix", (0.002, 0.01, 0.03)),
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


def main() -> None:
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    print_machine()
    rows = []
    for name, has, steps in CASES:
        cells = []
        for step in steps:
            commands = {"other": sys.argv[1], "own": TUMBLE}
            times = least(
                {
                    who: partial(seconds, path, motion_of(name), step)
                    for who, path in commands.items()
                },
                15,
            )
            cells.append(f"{times['other'] / times['own']:.2f} at {step}")
        rows.append([f"`{name}`", has, *cells])
    print_table(["example", "it has", "at its own step", "at a longer one", "and a longer"], rows)


if __name__ == "__main__":
    main()
