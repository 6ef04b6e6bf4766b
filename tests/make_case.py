"""Writes the cases full-vehicle, full-body, full-drag and quartic, with their ends from SciPy.

The equations are written here from docs/study.md, with rotation matrices, and share nothing with
the product.
"""

from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation

MASS, CENTRE, GRAVITY = 2.0, [0.1, -0.05, 0.2], [0, 0, -1.5]
INERTIA = [[0.9, 0.1, -0.05], [0.1, 1.2, 0.08], [-0.05, 0.08, 1.5]]
ADDED = (np.diag([0.5, 2, 3, 0.2, 0.4, 0.3]) + 0.02 * np.add.outer(range(6), range(6)) / 2).round(3)
PUSH, PUSH_AT = [0.3, -0.2, 0.1], [0.5, 0, -0.3]
CHARGE, CHARGE_AT, SOURCE = 0.7, [0, 0.3, 0.2], [2, -1, 3]
TURN, POSITION, SPEEDS, DURATION = (
    [0.3, -0.4, 0.5],
    [0.2, 0.1, -0.3],
    [0.5, 0.1, -0.2, 0.6, -0.4, 0.7],
    3,
)


DRAG = (0.2 * np.eye(6) + 0.01 * np.subtract.outer(range(6), 2 * np.arange(6)) ** 2 / 10).round(4)
CURRENT, QUARTIC = [0.3, -0.2, 0.1], [0.3, 0.1, 0.5]


def hat(a):
    return np.cross(np.eye(3), a)


def solve(vehicle, drag, quartic):
    c = hat(CENTRE)
    mass = np.block([[MASS * np.eye(3), -MASS * c], [MASS * c, INERTIA - MASS * c @ c]])
    inverse = np.zeros((6, 6))
    if vehicle:
        mass += ADDED
        inverse = np.linalg.inv(mass)
    else:
        inverse[3:, 3:] = np.linalg.inv(mass[3:, 3:])

    def rates(_, y):
        r, x, mu = y[:9].reshape(3, 3), y[9:12], y[12:] * ([vehicle] * 3 + [1] * 3)
        v, w = np.split(inverse @ mu, 2)
        w = w + quartic * np.multiply(QUARTIC, mu[3:] ** 3)
        gap = x + r @ CHARGE_AT - SOURCE
        forces = (
            []
            if quartic
            else [
                (MASS * np.array(GRAVITY), CENTRE),
                (-1.9 * np.array(GRAVITY), [0, 0, 0.4]),
                (PUSH, PUSH_AT),
                (CHARGE * gap / np.linalg.norm(gap) ** 3, CHARGE_AT),
            ]
        )
        p_rate = np.cross(mu[:3], w) + sum(r.T @ f for f, _ in forces)
        l_rate = (
            np.cross(mu[3:], w)
            + np.cross(mu[:3], v)
            + sum(np.cross(at, r.T @ f) for f, at in forces)
        )
        losses = drag * DRAG @ [*v, *w]
        flow = r @ v + drag * np.array(CURRENT)
        return np.concatenate([(r @ hat(w)).ravel(), flow, np.r_[p_rate, l_rate] - losses])

    speeds = np.array(SPEEDS) * ([vehicle] * 3 + [1] * 3)
    momentum = speeds if quartic else mass @ speeds
    start = [
        *Rotation.from_rotvec(TURN).as_matrix().ravel(),
        *np.multiply(POSITION, vehicle),
        *momentum,
    ]
    end = solve_ivp(rates, (0, DURATION), start, method="DOP853", rtol=3e-14, atol=1e-15).y[:, -1]
    names = ["qx", "qy", "qz", "qw", "x", "y", "z", "px", "py", "pz", "lx", "ly", "lz"]
    values = [*Rotation.from_matrix(end[:9].reshape(3, 3)).as_quat(), *end[9:]]
    return {n: float(v) for n, v in zip(names, values, strict=True) if vehicle or n[0] in "ql"}


FORCES = [
    f"{{type: gravity, acceleration: {GRAVITY}}}",
    "{type: buoyancy, displaced_mass: 1.9, at: [0, 0, 0.4]}",
    f"{{type: point_force, force: {PUSH}, at: {PUSH_AT}}}",
    f"{{type: point_charge, strength: {CHARGE}, at: {CHARGE_AT}, source: {SOURCE}}}",
    f"{{type: damping, linear: {DRAG.tolist()}}}",
    f"{{type: current, velocity: {CURRENT}}}",
]

for case, forces in {"full-vehicle": 4, "full-body": 4, "full-drag": 6, "quartic": 0}.items():
    vehicle, drag, quartic = case in ("full-vehicle", "full-drag"), forces == 6, forces == 0
    model = "vehicle" if vehicle else "body"
    lines = [
        f"# A {model} with nothing diagonal, under {forces} forces. Written by tests/make_case.py.",
        f"model: {model}",
        "body:",
        f"  mass: {MASS}",
        f"  center_of_mass: {CENTRE}",
        f"  inertia: {INERTIA}",
        *([f"  added_mass: {ADDED.tolist()}"] * vehicle),
        *([f"  hamiltonian: {{quartic: {QUARTIC}}}"] * quartic),
        "forces:",
        *(f"  - {force}" for force in FORCES[:forces]),
        "initial:",
        f"  rotation_vector: {TURN}",
        f"  angular_{'momentum' if quartic else 'velocity'}: {SPEEDS[3:]}",
        *([f"  position: {POSITION}", f"  velocity: {SPEEDS[:3]}"] * vehicle),
        f"integrator: {{method: rk4, step: 0.002, duration: {DURATION}}}",
        "",
        "# Expected at the end, from SciPy DOP853, rtol 3e-14:",
        "#= tolerance 1e-10",
        f"#= t {DURATION}",
        *(f"#= {name} {value!r}" for name, value in solve(vehicle, drag, quartic).items()),
    ]
    (Path(__file__).parent / "cases" / f"{case}.yaml").write_text("\n".join(lines) + "\n")
