"""What seeing within a step costs.

With the path of another build of tumble as an argument, it also races that."""

import sys
from functools import partial
from pathlib import Path

from common import ROOT, TUMBLE, call, example, least, print_machine, print_table, run

Settings = dict[str, object]

DISPERSION = example("dispersion")
STEPPERS: dict[str, Settings] = {
    "`verlet`": {
        "integrator": "{method: verlet, step: 0.01, duration: 50}",
        "ensemble.members": 512,
    },
    "a tolerance of 1e-8": {"integrator": "{duration: 50}", "ensemble.members": 8192},
    "1e-6": {"integrator": "{tolerance: 1e-6, duration: 50}", "ensemble.members": 8192},
}
WATCHED: dict[str, Settings] = {
    "nothing": {},
    "a stop on `z`": {"stop": "[{variable: z, above: 100}]"},
    "on `hypot(x - 5, y - 30)`": {"stop": "[{variable: 'hypot(x - 5, y - 30)', below: 1}]"},
    "on `abs(pitch)`": {"stop": "[{variable: abs(pitch), above: 1.5}]"},
    "`max: z`": {"measures": "{m: {max: z}}"},
    "`max: abs(pitch)`": {"measures": "{m: {max: abs(pitch)}}"},
    "`smooth_mean: vx`": {"measures": "{m: {smooth_mean: vx}}"},
}
RACES: dict[str, tuple[Path, Settings]] = {
    "`section`": (example("section"), {}),
    "`section` under a tolerance": (example("section"), {"integrator": "{duration: 2000}"}),
    "`dispersion` under a tolerance": (
        ROOT / "examples" / "dispersion.yaml",
        {"integrator": "{duration: 50}"},
    ),
    "the same without its measure": (DISPERSION, {"integrator": "{duration: 50}"}),
    "the autopilot of race D": (ROOT / "bench" / "autopilot.yaml", {}),
}


def kernel_seconds(settings: Settings) -> float:
    result = run(DISPERSION, {"output": "null", "stop": "null", **settings})
    assert result.info["counts"]["ok"] == result.info["members"]
    return float(result.info["provenance"]["seconds_in_kernels"])


def cost_row(name: str, stepper: Settings) -> list[str]:
    ways = {key: partial(kernel_seconds, stepper | how) for key, how in WATCHED.items()}
    took = least(ways, rounds=25)
    return [name, *(f"{took[key] / took['nothing']:.2f}" for key in list(WATCHED)[1:])]


def race_row(name: str, study: Path, settings: Settings, other: str) -> list[str]:
    def seconds(command: str) -> float:
        return run(study, settings, command=command).seconds

    took = least({command: partial(seconds, command) for command in (TUMBLE, other)}, rounds=15)
    return [name, f"{took[TUMBLE] / took[other]:.2f}"]


def main() -> None:
    print_machine()
    print("The time in kernels of `dispersion`, over that with nothing watched:\n")
    print_table(["steps", *list(WATCHED)[1:]], [cost_row(*pair) for pair in STEPPERS.items()])
    for other in sys.argv[1:]:
        header = ["run", f"time over that of {call([other, '--version']).output.strip()}"]
        print_table(header, [race_row(name, *race, other) for name, race in RACES.items()])


if __name__ == "__main__":
    main()
