"""What scripts/test-wheel runs in its bare root. The checkout's demo is in checkout/."""

import itertools
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import tumble
from matplotlib.image import imread

TOGETHER = """
import h5py, matplotlib.pyplot, numpy, tumble
result = tumble.run(tumble.example("so5"), settings={"integrator.duration": 1})
result.plot()
with h5py.File(result.path) as file:
    assert len(file) > 0
matplotlib.pyplot.plot(numpy.linalg.eigvalsh(numpy.eye(9)), label="text")
matplotlib.pyplot.savefig("together.png")
"""


def command(*words: str) -> str:
    """It may not warn: of a missing compiler, say, or of the fonts."""
    program = Path(sys.executable).with_name("tumble")
    done = subprocess.run([program, *words], capture_output=True, text=True, check=False)
    assert done.returncode == 0 and not done.stderr, done.stderr
    return done.stdout


def the_demo_has_the_checkouts_digest_and_picture() -> None:
    Path("section.yaml").write_text(command("example", "section"))
    command("run", "section.yaml", "--backend", "cpu")
    command("plot", "section.h5")
    ours, theirs = tumble.info("section.h5"), tumble.info("checkout/section.h5")
    assert ours["provenance"]["compiler"].endswith("/zig")
    assert ours["digest"] == theirs["digest"]
    # The title is in the top tenth. Hinting may move the edges of its letters.
    drawn, wanted = (imread(f"{folder}/section.png")[..., 0] for folder in (".", "checkout"))
    ink, wanted_ink = (1 - picture[: len(picture) // 10].ravel() for picture in (drawn, wanted))
    assert np.corrcoef(ink, wanted_ink)[0, 1] > 0.8


def tangents_compile_as_cpp_with_the_references_bits() -> None:
    study, short = tumble.example("chaos-map"), {"integrator.duration": 10}
    on_cpu = tumble.run(study, settings=short, members=(0, 16), backend="cpu")
    on_reference = tumble.run(study, settings=short, members=(0, 16), backend="reference")
    assert on_cpu.info["digest"] == on_reference.info["digest"]


def other_packages_may_be_imported_in_any_order() -> None:
    for order in itertools.permutations(["h5py", "matplotlib.pyplot", "numpy", "tumble"]):
        subprocess.run([sys.executable, "-c", f"import {', '.join(order)}{TOGETHER}"], check=True)


if __name__ == "__main__":
    assert not any(map(shutil.which, ["cc", "gcc", "clang"]))
    assert not Path("/usr/share/fonts").exists()
    the_demo_has_the_checkouts_digest_and_picture()
    tangents_compile_as_cpp_with_the_references_bits()
    other_packages_may_be_imported_in_any_order()
    print("The wheel works in a bare root.")
