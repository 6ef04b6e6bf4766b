"""The equations of the benchmarks' studies, written apart from tumble for other solvers.

A state is a sequence of scalars of any kind: floats, arrays or a solver's symbols.
"""

import math
from collections.abc import Callable, Sequence
from functools import singledispatch
from typing import Any

import numpy as np
from common import Array
from scipy.integrate import solve_ivp

STATE = 13
Vector = Sequence[Any]
Rates = Callable[[Vector], list[Any]]


@singledispatch
def tanh(a: Any) -> Any:
    """Each solver adds its own, for its kind of scalar."""
    return math.tanh(a)


def cross(a: Vector, b: Vector) -> list[Any]:
    return [a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for i in range(3)]


def plus(*vectors: Vector) -> list[Any]:
    return [sum(parts[1:], parts[0]) for parts in zip(*vectors, strict=True)]


def times(k: Any, a: Vector) -> list[Any]:
    return [k * part for part in a]


def each(a: Vector, b: Vector) -> list[Any]:
    return [x * y for x, y in zip(a, b, strict=True)]


def dot(a: Vector, b: Vector) -> Any:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def rotate(q: Vector, a: Vector) -> list[Any]:
    return plus(a, times(2.0, cross(q[1:], plus(times(q[0], a), cross(q[1:], a)))))


def turning(q: Vector, w: Vector) -> list[Any]:
    return times(0.5, [-dot(q[1:], w), *plus(times(q[0], w), cross(q[1:], w))])


def section_speeds(s: Vector) -> tuple[list[Any], list[Any]]:
    return [s[10], 0.5 * s[11], (1 / 3) * s[12]], each([1 / 4, 1 / 3, 1 / 2], s[4:7])


def section(s: Vector) -> list[Any]:
    v, w = section_speeds(s)
    torque = plus(cross(s[4:7], w), cross(s[10:], v))
    return [*turning(s[:4], w), *torque, *rotate(s[:4], v), *cross(s[10:], w)]


def section_energy(s: Vector) -> Any:
    v, w = section_speeds(s)
    return 0.5 * (dot(v, s[10:]) + dot(w, s[4:7]))


def _upwards(q: Vector) -> list[Any]:
    """The world's z axis, in body axes."""
    w, x, y, z = q
    return [2.0 * (x * z - w * y), 2.0 * (y * z + w * x), 1.0 - 2.0 * (x * x + y * y)]


def dipole(s: Vector) -> list[Any]:
    up, w = _upwards(s[:4]), each([1 / 1.01, 1.0, 100.0], s[4:7])
    lever: list[Any] = [0.0, 0.0, -1.0]
    for sign in (1.0, -1.0):
        at = [0.0, 0.1 * sign, -1.0]
        lever = plus(lever, times(1.5 * sign * (3.26 + 3.0 * dot(at, up)) ** -1.5, at))
    return [*turning(s[:4], w), *plus(cross(s[4:7], w), cross(lever, up))]


def dipole_energy(s: Vector) -> Any:
    up = _upwards(s[:4])
    charges = sum(k * (3.26 + 3.0 * dot([0.0, 0.1 * k, -1.0], up)) ** -0.5 for k in (1.0, -1.0))
    return 0.5 * dot(s[4:7], each([1 / 1.01, 1.0, 100.0], s[4:7])) + up[2] + charges


def dispersion_parameters(inputs: Array) -> Array:
    """From ballast, trim, drag, north and east: what `dispersion` reads after the state."""
    ballast, trim, drag, north, east = inputs.T
    mass = 13.4 + ballast
    moment, gains = mass * trim, [1 / (mass + 6.36)]
    for added, inertia, coupling in ((7.12, 0.37 + 0.222, moment), (18.68, 0.23 + 0.135, -moment)):
        linear, angular = mass + added, inertia + moment * trim
        gains += [k / (linear * angular - coupling**2) for k in (angular, -coupling, linear)]
    return np.column_stack([*gains, 9.81 * ballast, 9.81 * moment, drag, north, east])


def dispersion(s: Vector, size: Callable[[Any], Any] = abs) -> list[Any]:
    q, spin, p = s[:4], s[4:7], s[10:13]
    surge, sway, sway_yaw, yaw, heave, heave_pitch, pitch, weight, moment, drag, north, east = s[
        13:
    ]
    v = [surge * p[0], sway * p[1] + sway_yaw * spin[2], heave * p[2] + heave_pitch * spin[1]]
    w = [
        spin[0] * (1 / 0.449),
        pitch * spin[1] + heave_pitch * p[2],
        yaw * spin[2] + sway_yaw * p[1],
    ]
    quadratic = [*times(drag, [141.0, 217.0, 190.0]), 1.19, 0.47, 1.5]
    terms = zip([13.7, 5.0, 33.0, 0.2, 0.8, 0.3], quadratic, v + w, strict=True)
    losses, down = [-(a + b * size(u)) * u for a, b, u in terms], _upwards(q)
    force = plus(losses[:3], times(weight, down), [10.0, 0.0, 0.0], cross(p, w))
    torque = plus(losses[3:], cross([moment, 0.0, 0.134 * 9.81], down), cross(spin, w), cross(p, v))
    return [*turning(q, w), *torque, *plus(rotate(q, v), [north, east, 0.0]), *force]


def _auv_mobility() -> list[list[float]]:
    """The inverse of the mass matrix, with the linear half first."""
    lever = 30 * 0.02
    mass = np.diag([31, 65, 65, 0.25 + 0.02 * lever, 8.4 + 0.02 * lever, 8.4])
    mass[0, 4] = mass[4, 0] = lever
    mass[1, 3] = mass[3, 1] = -lever
    return [[float(k) for k in row] for row in np.linalg.inv(mass)]


AUV_MOBILITY = _auv_mobility()
THRUST_RAMPS = ((10.0, 9.0, 0.0), (20.0, 4.0, 0.5), (40.0, 14.0, 0.0))  # until, at t = 0, slope


def autopilot(s: Vector, thrust: Any = None, size: Callable[[Any], Any] = abs) -> list[Any]:
    """Its state ends with the integral of the miss, the fin and the time."""
    q, spin, p = s[:4], s[4:7], s[10:13]
    total, fin, t, displacement, lift, drag = s[13:]
    speeds = [
        plus(*([k * part] for k, part in zip(row, [*p, *spin], strict=True) if k))[0]
        for row in AUV_MOBILITY
    ]
    v, w, down = speeds[:3], speeds[3:], _upwards(q)
    if thrust is None:
        thrust = 11.5 + 0.25 * (abs(t - 10.0) - abs(t - 20.0))
    miss = 10.0 - s[9]
    wanted = 0.4 * tanh(0.25 * miss + 0.01 * total)
    command = 0.3 * tanh((wanted - down[0] + 0.5 * w[1]) * (1 / 0.3))
    push = -lift * v[0] * (v[2] + 0.7 * w[1] + fin * v[0])
    own_force = [thrust - drag * size(v[0]) * v[0], -40.0 * v[1], push - 40.0 * v[2]]
    righting = 9.81 * 30 * 0.02
    own_torque = [
        -righting * down[1] - w[0],
        righting * down[0] + 0.7 * push - 20.0 * w[1],
        -20.0 * w[2],
    ]
    force = plus(own_force, times(9.81 * (30.0 - displacement), down), cross(p, w))
    torque = plus(own_torque, cross(spin, w), cross(p, v))
    return [*turning(q, w), *torque, *rotate(q, v), *force, miss, (command - fin) * (1 / 0.3), 1.0]


def _dissipating(torque: Callable[[Vector, Vector], list[Any]]) -> Rates:
    def rates(s: Vector) -> list[Any]:
        w = each([2.0, 0.5, 1.0], s[4:7])
        return [*turning(s[:4], w), *plus(cross(s[4:7], w), torque(s[4:7], w))]

    return rates


llg = _dissipating(lambda spin, w: cross(spin, cross(spin, w)))
relaxed = _dissipating(lambda spin, w: times(0.1, cross(cross(w, spin), w)))


def dop853_paths(
    rates: Rates, starts: Array, states: int, ends: Sequence[float], tolerance: float
) -> Array:
    """By time, number and member. A start has so many numbers of its state, then its parameters."""

    def path(start: Array) -> Any:
        fixed = start[states:].tolist()
        solved = solve_ivp(
            lambda _, s: rates(s.tolist() + fixed),
            (0, ends[-1]),
            start[:states],
            "DOP853",
            ends if len(ends) > 1 else None,
            rtol=tolerance,
            atol=tolerance,
        )
        return solved.y[:, -len(ends) :].T

    return np.stack([path(start) for start in starts], axis=-1)


def dop853(rates: Rates, starts: Array, duration: float, tolerance: float = 3e-14) -> Array:
    """A row for each member. Whatever follows the first STATE numbers of a start is a parameter."""
    return np.asarray(dop853_paths(rates, starts, STATE, [duration], tolerance)[-1].T)
