"""The time of a body-n step for n = 4 to 64, beside batched NumPy on the same scheme."""

import os
import time

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np  # noqa: E402
from common import Array, Run, example, least, print_machine, print_table, run  # noqa: E402

STEP = 0.02


def momenta(result: Run, n: int) -> Array:
    above = np.triu_indices(n, 1)
    entries = result.columns("final", [f"l_{i + 1}_{j + 1}" for i, j in np.transpose(above)])
    matrices = np.zeros((len(entries), n, n))
    matrices[:, above[0], above[1]] = entries
    return matrices - matrices.swapaxes(1, 2)


def solve_turn(moments: Array, target: Array) -> Array:
    """The orthogonal F with F D - D Fᵀ = target, by the fixed point that tumble uses."""
    total = moments[:, None] + moments
    first, share = target / total, moments[:, None] / total
    g = first
    while True:
        g = first - (g.swapaxes(1, 2) @ g) * share
        last, g = g, first - (g.swapaxes(1, 2) @ g) * share
        if np.abs(g - last).max() <= 2e-15 * np.abs(first).max():
            return np.asarray(g + np.eye(len(moments)))


def moser_veselov(moments: Array, spin: Array, steps: int) -> Array:
    attitude = np.broadcast_to(np.eye(len(moments)), spin.shape)
    for _ in range(steps):
        turn = solve_turn(moments, STEP * spin)
        spin, attitude = turn.swapaxes(1, 2) @ spin @ turn, attitude @ turn
    return spin


def compare(n: int, steps: int = 2000) -> dict[str, float]:
    """Many steps, since at n = 64 tumble also makes a result of 8,000 columns."""
    moments, members = np.linspace(0.5, 2.5, n), max(4, 16384 // n**2)
    settings = {
        "body.second_moments": moments.tolist(),
        "inputs.w.random_skew.std": 1 / n**0.5,
        "ensemble.members": members,
        "output": "{statistics: false}",
        "integrator.step": STEP,
        "plot": "null",
    }
    start = momenta(run(example("so5"), {**settings, "integrator.duration": 0}), n)
    settings["integrator.duration"] = steps * STEP
    ours = momenta(run(example("so5"), settings), n)

    def numpy_ns() -> float:
        began = time.perf_counter()
        if np.abs(moser_veselov(moments, start, steps) - ours).max() > 1e-10:
            raise SystemExit("NumPy and tumble disagree")
        return 1e9 * (time.perf_counter() - began) / steps / members

    return least({"tumble": lambda: run(example("so5"), settings).step_ns, "numpy": numpy_ns}, 3)


def main() -> None:
    print_machine()
    rows = []
    for n in (4, 6, 8, 12, 16, 32, 64):
        ns = compare(n)
        times = [f"{ns[who] / 1000:.2f}" for who in ns]
        rows.append([n, *times, f"{ns['numpy'] / ns['tumble']:.2f}", f"{ns['tumble'] / n**3:.2f}"])
    print_table(["n", "tumble, µs", "NumPy, µs", "ratio", "tumble, ns / n³"], rows)


if __name__ == "__main__":
    main()
