"""Runs clang-tidy on each C file of a build, once, on all cores."""

import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

# The paths that the analyser follows in one function. At its default it takes five times as long.
BUDGET = ["-Xclang", "-analyzer-config", "-Xclang", "max-nodes=25000"]


def main(build: Path) -> int:
    entries = json.loads((build / "compile_commands.json").read_text())
    ours = {e["file"]: e for e in entries if not Path(e["file"]).is_relative_to(build)}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "compile_commands.json").write_text(json.dumps(list(ours.values())))

        def passes(file: str) -> bool:
            command = ["clang-tidy", "--quiet", "-p", folder, file]
            command += [f"--extra-arg={word}" for word in BUDGET]
            done = subprocess.run(command, capture_output=True, text=True, check=False)
            if done.returncode != 0:
                print(done.stdout or done.stderr, flush=True)
            return done.returncode == 0

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            failed = list(pool.map(passes, ours)).count(False)
    print(f"clang-tidy: {len(ours)} files, {failed} with findings")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()))
