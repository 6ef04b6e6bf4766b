"""Writes the cases whose physics is formulas, with their ends from SciPy.

Nothing here is shared with the product. Wrenches of potentials come from complex steps. The vehicle
in a current follows Fossen's (2021) equations in its velocity over the ground.
"""

from pathlib import Path

import numpy as np
from numpy import cos, exp, sin, sqrt, tanh
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation

MASS, CENTRE, INERTIA = 2.0, np.array([0.1, -0.05, 0.2]), np.diag([0.9, 1.2, 1.5])
ADDED = np.diag([0.5, 2, 3, 0.2, 0.4, 0.3])
TURN, POSITION, SPEEDS = [0.3, -0.4, 0.5], [0.2, 0.1, -0.3], [0.5, 0.1, -0.2, 0.6, -0.4, 0.3]
DURATION, TINY = 2, 1e-30


def hat(a):
    return np.cross(np.eye(3), a)


C = hat(CENTRE)
RIGID = np.block([[MASS * np.eye(3), -MASS * C], [MASS * C, INERTIA - MASS * C @ C]])
START = Rotation.from_rotvec(TURN).as_matrix()


def coadjoint(speeds, momentum):
    (v, w), (p, spin) = np.split(speeds, 2), np.split(momentum, 2)
    return np.r_[np.cross(p, w), np.cross(spin, w) + np.cross(p, v)]


def at_point(point, force):
    return np.r_[force, np.cross(point, force)]


def wrench_of(energy, r, x):
    pushes = [energy(r + 0j, x + 1j * TINY * r @ axis) for axis in np.eye(3)]
    twists = [energy(r + 1j * TINY * r @ hat(axis), x + 0j) for axis in np.eye(3)]
    return -np.imag([*pushes, *twists]) / TINY


def solve(rates, start):
    return solve_ivp(rates, (0, DURATION), start, method="DOP853", rtol=3e-14, atol=1e-15).y[:, -1]


def pose_columns(end):
    quaternion = Rotation.from_matrix(end[:9].reshape(3, 3)).as_quat()
    return dict(
        zip(["qx", "qy", "qz", "qw", "x", "y", "z"], [*quaternion, *end[9:12]], strict=True)
    )


def with_rotors(vehicle):
    rotor = np.array([0, 0, 0, 0.4, 0.9, -0.5])
    moves = np.array([vehicle] * 3 + [1] * 3)
    mass = RIGID + ADDED if vehicle else np.diag([1, 1, 1, *np.diag(INERTIA)])

    def energy(r, x):
        pitch, qw_squared = -np.arcsin(r[2, 0]), (1 + np.trace(r)) / 4
        turning = 0.4 * r[2, 2] + 0.3 * pitch**2 + 0.2 * qw_squared * exp(r[0, 1])
        return turning + vehicle * (0.5 * sqrt(1 + x @ x) ** 3 + 0.3 * x[2] * r[1, 0])

    def rates(t, y):
        r, x, mu = y[:9].reshape(3, 3), y[9:12], y[12:] * moves
        speeds = np.linalg.solve(mass, mu)
        load = at_point([0.3, 0, -0.2], r.T @ [0.2, 0.1, -0.3]) * cos(2 * t)
        push = coadjoint(speeds, mu + rotor) + wrench_of(energy, r, x) + load
        return np.r_[(r @ hat(speeds[3:])).ravel(), r @ speeds[:3], push]

    end = solve(rates, np.r_[START.ravel(), np.multiply(POSITION, vehicle), mass @ SPEEDS * moves])
    values = pose_columns(end) | dict(
        zip(["px", "py", "pz", "lx", "ly", "lz"], end[12:], strict=True)
    )
    placed = " + 0.5*(1 + x^2 + y^2 + z^2)^1.5 + 0.3*z*r_2_1" * vehicle
    lines = [
        "forces:",
        "  - {type: rotor, momentum: [0.4, 0.2, 0]}",
        f"  - {{type: potential, energy: 0.4*r_3_3 + 0.3*pitch^2 + 0.2*qw^2*exp(r_1_2){placed}}}",
        "  - {type: load, frame: world, force: [0.2, 0.1, -0.3], at: [0.3, 0, -0.2], frequency: 2}",
        "  - {type: rotor, momentum: [0, 0.7, -0.5]}",
    ]
    return lines, {name: value for name, value in values.items() if vehicle or name[0] in "ql"}


def steered():
    def current(x, t, eddy):
        return np.array([0.3 * sin(x[2] + t) + 0.1, 0.2 * x[0] * x[1] + eddy, 0.05 + 0 * t])

    def rates(t, y):
        r, x, over_ground, (fin, total, eddy) = y[:9].reshape(3, 3), y[9:12], y[12:18], y[18:]
        w, way = over_ground[3:], r @ over_ground[:3]
        flow = r.T @ current(x, t, eddy)
        speeds = over_ground - np.r_[flow, 0, 0, 0]
        own = [(tanh(total - w[1]) - fin) / 0.5, 1 - x[2] + 0.2 * speeds[0], 0.3 * cos(t) - eddy]
        later = current(x + 1j * TINY * way, t + 1j * TINY, eddy + 1j * TINY * own[2])
        flow_rate = r.T @ np.imag(later) / TINY - np.cross(w, flow)
        with_water = current(x + 1j * TINY * r @ flow, t + 1j * TINY, eddy + 1j * TINY * own[2])
        lift = (1.9 - 0.3 * tanh(x[2])) * (np.imag(with_water) / TINY + [0, 0, 1.5])
        push = (
            at_point(CENTRE, r.T @ [0, 0, -1.5 * MASS])
            + at_point([0.1 * fin, 0, 0.4], r.T @ lift)
            + at_point([-0.7, 0, 0], [0.5 + 0.1 * t, 0, -2 * speeds[0] * (speeds[2] + fin)])
            + np.r_[r.T @ [0, -0.4 * x[1], 0], r.T @ [0, 0, 0.2 * total]]
            - 0.3 * speeds
            + coadjoint(over_ground, RIGID @ over_ground)
            + coadjoint(speeds, ADDED @ speeds)
            + ADDED @ np.r_[flow_rate, 0, 0, 0]
        )
        return np.r_[(r @ hat(w)).ravel(), way, np.linalg.solve(RIGID + ADDED, push), own]

    first = SPEEDS + np.r_[START.T @ current(POSITION, 0, 0), 0, 0, 0]
    end = solve(rates, np.r_[START.ravel(), POSITION, first, 0.1, 0, 0])
    flow = end[:9].reshape(3, 3).T @ current(end[9:12], DURATION, end[-1])
    names = ["vx", "vy", "vz", "wx", "wy", "wz", "fin", "total", "eddy"]
    values = [*(end[12:15] - flow), *end[15:]]
    lines = [
        "curves: {thrust: {points: [[-10, -0.5], [10, 1.5]]}}",
        "define: {lift: -2*vx*attack, attack: vz + fin}",
        "states:",
        "  fin: {initial: 0.1, rate: (tanh(total - wy) - fin)/0.5}",
        "  total: {rate: 1 - z + 0.2*vx}",
        "  eddy: {rate: 0.3*cos(t) - eddy}",
        "forces:",
        "  - {type: gravity, acceleration: [0, 0, -1.5]}",
        "  - {type: buoyancy, displaced_mass: 1.9 - 0.3*tanh(z), at: [0.1*fin, 0, 0.4]}",
        "  - {type: formula, at: [-0.7, 0, 0], force: [thrust(t), 0, lift]}",
        "  - {type: formula, frame: world, force: [0, -0.4*y, 0], torque: [0, 0, 0.2*total]}",
        "  - {type: damping, linear: [0.3, 0.3, 0.3, 0.3, 0.3, 0.3]}",
        "  - {type: current, velocity: [0.3*sin(z + t), 0.2*x*y + eddy, 0]}",
        "  - {type: current, velocity: [0.1, 0, 0.05]}",
    ]
    return lines, pose_columns(end) | dict(zip(names, values, strict=True))


for case, about, vehicle, (physics, expected) in [
    ("rotor-body", "A body with two rotors and a potential", False, with_rotors(False)),
    ("rotor-vehicle", "A vehicle with two rotors and a potential", True, with_rotors(True)),
    ("steered", "A vehicle with states, in a current that varies", True, steered()),
]:
    of_vehicle = f", mass: {MASS}, center_of_mass: {CENTRE.tolist()}"
    of_vehicle += f", added_mass: {np.diag(ADDED).tolist()}"
    text = [
        f"# {about}. Written by tests/make_written_cases.py.",
        f"model: {'vehicle' if vehicle else 'body'}",
        f"body: {{inertia: {np.diag(INERTIA).tolist()}{of_vehicle * vehicle}}}",
        *physics,
        "initial:",
        f"  rotation_vector: {TURN}",
        f"  angular_velocity: {SPEEDS[3:]}",
        *([f"  position: {POSITION}", f"  velocity: {SPEEDS[:3]}"] * vehicle),
        f"integrator: {{method: rk4, step: 0.004, duration: {DURATION}}}",
        "",
        "# Expected at the end, from SciPy DOP853, rtol 3e-14:",
        "#= tolerance 1e-09",
        f"#= t {DURATION}",
        *(f"#= {name} {float(value)!r}" for name, value in expected.items()),
    ]
    (Path(__file__).parent / "cases" / "written" / f"{case}.yaml").write_text(
        "\n".join(text) + "\n"
    )
