"""What physics costs as formulas, beside the same built in or in C; and the time to compile it."""

import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from common import (
    CORES,
    ROOT,
    SCRATCH,
    TUMBLE,
    call,
    example,
    least,
    print_machine,
    print_table,
    run,
    state_names,
)

Settings = Mapping[str, object]
FINS = ROOT / "examples" / "fins" / "fins.yaml"
CHARGES = ROOT / "tests" / "cases" / "custom" / "dipole.yaml"
BARE: Settings = {"output": "null", "plot": "null", "observables": "null", "ensemble.members": 256}


def drag(i: int, speed: str) -> str:
    linear, quadratic = [13.7, 0, 33, 0, 0.8, 0][i], [141, 217, 190, 1.19, 0.47, 1.5][i]
    gain = f"{quadratic}*abs({speed})"
    return f"-({linear} + {gain})*{speed}" if linear else f"-{gain}*{speed}"


DRAGS = [drag(i, speed) for i, speed in enumerate(["vx", "vy", "vz", "wx", "wy", "wz"])]
AS_DRAG: Settings = {
    "forces.2": f"{{type: formula, force: [{', '.join(DRAGS[:3])}], "
    f"torque: [{', '.join(DRAGS[3:])}]}}"
}
AS_WEIGHTS: Settings = {
    "forces": "[{type: potential, energy: 9.81*(31.2*z - 31.029384976*(z + 0.02*r_3_3))}]"
}
AS_CHARGES: Settings = {
    "define": "{"
    + ", ".join(
        f"{name}: sqrt(({y}*r_1_2 - r_1_3)^2 + ({y}*r_2_2 - r_2_3)^2 + ({y}*r_3_2 - r_3_3 + 1.5)^2)"
        for name, y in (("plus", 0.1), ("minus", -0.1))
    )
    + "}",
    "forces": "[{type: potential, energy: r_3_3 + 1/plus - 1/minus}]",
}
AS_FINS: Settings = {
    "define": "{wanted: 0.4*tanh(k*(10 - z)/0.4), lift: -60*abs(vx), "
    "planes: 0.3*tanh((wanted - r_3_1 + 0.5*wy)/0.3)}",
    "forces.4": "{type: formula, at: [-0.7, 0, 0], "
    "force: [0, lift*(vy - 0.7*wz), lift*(vz + 0.7*wy + planes*vx)]}",
}


@dataclass(frozen=True)
class Pair:
    name: str
    study: Path
    as_formula: Settings
    methods: tuple[str, ...]
    is_vehicle: bool = True


PAIRS = [
    Pair("drag of `rov`, built in", example("rov"), AS_DRAG, ("rkmk", "verlet")),
    Pair("weights of `auv`, built in", example("auv"), AS_WEIGHTS, ("splitting", "verlet")),
    Pair(
        "charges of `dipole`, built in", example("dipole"), AS_CHARGES, ("splitting", "rkmk"), False
    ),
    Pair("the same charges, in C", CHARGES, AS_CHARGES, ("splitting", "rkmk"), False),
    Pair("controller of `fins`, in C", FINS, AS_FINS, ("rkmk", "verlet")),
]


def step_ns(study: Path, settings: Settings) -> Callable[[], float]:
    return lambda: run(study, settings).step_ns


def compare(pair: Pair, method: str) -> list[str]:
    """Checks that the two forms are the same force, and times them."""
    given = {**BARE, "integrator": f"{{method: {method}, step: 0.01, duration: 30}}"}
    forms = {"given": given, "formula": {**given, **pair.as_formula}}
    first, second = (
        run(pair.study, {**form, "integrator.duration": 1}).columns(
            "final", state_names(pair.is_vehicle)
        )
        for form in forms.values()
    )
    if np.abs(first - second).max() > 1e-9:
        raise SystemExit(f"the formula is not the same force: {pair.name}")
    ns = least({name: step_ns(pair.study, form) for name, form in forms.items()}, rounds=15)
    ratio = ns["formula"] / ns["given"]
    return [pair.name, f"`{method}`", f"{ns['given']:.0f}", f"{ns['formula']:.0f}", f"{ratio:.2f}"]


def large_study() -> Path:
    """20 states, of which 4 tick, and 100 definitions, of which 25 call a long function."""
    speeds = ["vx", "vy", "vz", "wx", "wy", "wz"]
    forms = [
        "tanh({a} + 0.3*{s}) - 0.1*{v}",
        "0.5*{a} - 0.2*{v}*abs({v}) + 0.1*{s}*r_3_1",
        "max(-1, min(1, {a}*{s} + {v}/3))",
        "({a} - {s})/(1 + {v}^2) + 0.01*z",
    ]
    lines = ["model: vehicle", "body: {mass: 30, inertia: [1, 3, 4]}", "initial: {}", "define:"]
    for i in range(100):
        form = forms[i % 4].replace("tanh", ["tanh", "sin", "atan"][i % 3])
        earlier = f"d{i - 1}" if i else "t"
        lines.append(f'  d{i}: "{form.format(a=earlier, s=f"s{i % 20}", v=speeds[i % 6])}"')
    lines.append("states:")
    for i in range(20):
        change = f"rate: (d{5 * i} - s{i})/0.5" if i < 16 else f"every: 0.1, update: d{5 * i}"
        lines.append(f"  s{i}: {{{change}}}")
    lines.append("forces: [{type: formula, force: [d94, d95, d96], torque: [d97, d98, d99]}]")
    path = SCRATCH / "large.yaml"
    path.write_text("\n".join([*lines, "output: {every: 1}", ""]))
    return path


def compile_seconds(study: Path, integrator: str, *flags: str) -> float:
    with tempfile.TemporaryDirectory() as cache:
        command = ["env", f"TUMBLE_CACHE={cache}", TUMBLE, "compile", str(study), *flags]
        setting = f"integrator={{{integrator}, duration: 10}}"
        return call([*command, "--set", setting], len(CORES)).seconds


def main() -> None:
    print_machine()
    print_table(
        ["force", "method", "ns a step", "as a formula", "ratio"],
        (compare(pair, method) for pair in PAIRS for method in pair.methods),
    )
    study = large_study()
    methods = [f"method: {name}, step: 0.05" for name in ("rkmk", "verlet", "vprk")]
    backends = [(), ("--backend", "cuda", "--arch", "sm_90")]
    print_table(
        ["20 states and 100 formulas", "seconds to compile for cpu", "for cuda"],
        (
            [f"`{how}`", *(f"{compile_seconds(study, how, *flags):.1f}" for flags in backends)]
            for how in ["tolerance: 1e-8", *methods]
        ),
    )


if __name__ == "__main__":
    main()
