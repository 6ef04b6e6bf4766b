"""Runs generated studies as they are and at a very fine fixed step, and compares the two.

    python3 tests/generated/compare.py build/tumble --first 0 --count 2000
    python3 tests/generated/compare.py build/tumble --show 17

It fails if an outcome, a stop or a count of crossings differs with no warning, or if too many
studies warn. A difference is not held against a study whose two fine runs differ as much.
"""

import argparse
import collections
import csv
import io
import json
import math
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from studies import draw_study

FINE_STEPS = (24000, 17000)  # every interval of ticks is a whole number of each
SMOOTH_TOLERANCE, JUMP_TOLERANCE = 1e-4, 0.02
MOST_WARNED = MOST_UNDECIDED = 0.05


@dataclass
class Outcome:
    said: str
    final: dict
    crossings: int


def run(tumble, study, backend="reference"):
    with tempfile.TemporaryDirectory() as folder:
        path, result = Path(folder, "study.yaml"), Path(folder, "result.h5")
        path.write_text(json.dumps(study))
        command = [tumble, "run", path, "-o", result, "--backend", backend, "--threads", "1"]
        ran = subprocess.run(command, capture_output=True, text=True, check=False, timeout=600)
        if ran.returncode not in (0, 3):
            raise RuntimeError(f"exit {ran.returncode}: {ran.stderr}\n{json.dumps(study)}")

        def rows(table):
            export = [tumble, "export", result, table]
            text = subprocess.run(export, capture_output=True, text=True, check=True).stdout
            return list(csv.DictReader(io.StringIO(text)))

        crossings = len(rows("crossings")) if "section" in study else 0
        return Outcome(ran.stdout + ran.stderr, rows("final")[0], crossings)


def at_fine_step(study, steps):
    duration = study["integrator"]["duration"]
    integrator = {"method": "rk4", "step": duration / steps, "duration": duration}
    return study | {"integrator": integrator}


def differences(draft, got, wanted, share=1.0):
    tolerance = share * (JUMP_TOLERANCE if draft.has_jumps else SMOOTH_TOLERANCE)
    found = [
        f"{name} {got.final[name]}, not {wanted.final[name]}"
        for name in ("status", "stop")
        if got.final.get(name) != wanted.final.get(name)
    ]
    if got.crossings != wanted.crossings:
        found.append(f"{got.crossings} crossings, not {wanted.crossings}")
    for name, size in draft.sizes.items():
        a, b = (float(outcome.final[name] or "nan") for outcome in (got, wanted))
        both_lack = math.isnan(a) and math.isnan(b)
        if not both_lack and not abs(a - b) <= tolerance * max(size, abs(b)):
            found.append(f"{name} {a!r}, not {b!r}")
    return found


def judge(arguments, seed):
    draft = draw_study(seed)
    got = run(arguments.tumble, draft.study, arguments.backend)
    warnings = [line for line in got.said.splitlines() if "warning" in line]
    if warnings:
        return "warned", warnings[0]
    oracle = arguments.oracle or arguments.tumble
    fine = run(oracle, at_fine_step(draft.study, FINE_STEPS[0]))
    found = differences(draft, got, fine)
    if not found:
        return "agreed", ""
    other = run(oracle, at_fine_step(draft.study, FINE_STEPS[1]))
    return "undecided" if differences(draft, other, fine, 0.5) else "wrong", "; ".join(found)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tumble")
    parser.add_argument("--oracle", help="another build, for the fine steps")
    parser.add_argument("--backend", default="reference")
    parser.add_argument("--first", type=lambda text: int(text, 0), default=0, help="seed")
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--show", type=int, help="print the study of this seed")
    arguments = parser.parse_args()
    if arguments.show is not None:
        print(json.dumps(draw_study(arguments.show).study, indent=1))
        return 0
    seeds = range(arguments.first, arguments.first + arguments.count)
    counts = collections.Counter()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        verdicts = pool.map(lambda seed: judge(arguments, seed), seeds)
        for seed, (verdict, why) in zip(seeds, verdicts, strict=True):
            counts[verdict] += 1
            if why:
                print(f"seed {seed}: {verdict}: {why}", flush=True)
    print(", ".join(f"{count} {verdict}" for verdict, count in counts.most_common()))
    few = 8  # a small sample may have so many by chance
    return int(
        counts["wrong"] > 0
        or counts["warned"] >= max(few, MOST_WARNED * len(seeds))
        or counts["undecided"] >= max(few, MOST_UNDECIDED * len(seeds))
    )


if __name__ == "__main__":
    sys.exit(main())
