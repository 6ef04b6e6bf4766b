"""The equations of the benchmarks' studies, written apart from tumble for other solvers.

A state is a sequence of scalars of any kind: floats, arrays or a solver's symbols.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from common import Array
from scipy.integrate import solve_ivp

Vector = Sequence[Any]
Rates = Callable[[Vector], list[Any]]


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


def _dissipating(torque: Callable[[Vector, Vector], list[Any]]) -> Rates:
    def rates(s: Vector) -> list[Any]:
        w = each([2.0, 0.5, 1.0], s[4:7])
        return [*turning(s[:4], w), *plus(cross(s[4:7], w), torque(s[4:7], w))]

    return rates


llg = _dissipating(lambda spin, w: cross(spin, cross(spin, w)))
relaxed = _dissipating(lambda spin, w: times(0.1, cross(cross(w, spin), w)))


def dop853(rates: Rates, starts: Array, duration: float, tolerance: float = 3e-14) -> Array:
    def end(start: Array) -> Any:
        accuracy = {"rtol": tolerance, "atol": tolerance}
        solved = solve_ivp(
            lambda _, s: rates(s.tolist()), (0, duration), start, "DOP853", **accuracy
        )
        return solved.y[:, -1]

    return np.array([end(start) for start in starts])
