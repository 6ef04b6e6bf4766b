"""Checks that includes point one way: each folder of src/ may use only those before it."""

import re
import sys
from pathlib import Path

LAYERS = [
    *(
        "base",
        "math",
        "study",
        "import",
        "sample",
        "cuda",
        "compile",
        "dense",
        "statistics",
        "backend",
    ),
    *("store", "schedule", "orbits", "analysis", "plot", "report", "conform", "api", "mpi", "cli"),
]


def backward_includes(path: Path) -> list[str]:
    """A name that is a file of kernels/ is of no layer, and a kernel may include nothing else."""
    rank = LAYERS.index(path.parts[1]) if path.parts[0] == "src" else -1
    names = re.findall(r'^#include "(\w+/[^"]+)"', path.read_text(), re.MULTILINE)
    return [
        f"{path} includes {name}"
        for name in names
        if Path("src", name).exists() and LAYERS.index(name.split("/")[0]) > rank
    ]


if __name__ == "__main__":
    sources = [path for root in ("kernels", "src") for path in Path(root).rglob("*.[ch]")]
    sys.exit("\n".join(line for path in sources for line in backward_includes(path)) or None)
