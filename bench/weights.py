"""The tuned weights of `splitting` beside the published ones, on random bodies and vehicles."""

import numpy as np
from common import SCRATCH, Array, print_machine, print_table, run, state_names

DURATION = 12
STAGES = {4: (6, 6), 6: (10, 18), 8: (17, 25)}  # of a step, published and tuned
COSTS = {4: 30, 6: 60, 8: 110}  # stages in a unit of time

COMMON = """
inputs:
  a: {lognormal: {mu: 0, sigma: 0.7}}
  b: {lognormal: {mu: 0, sigma: 0.7}}
  c: {lognormal: {mu: 0, sigma: 0.7}}
  d: {uniform: {low: 0, high: 2}}
  e: {uniform: {low: 0, high: 2}}
  f: {normal: {mean: 0, std: 0.7}}
  g: {normal: {mean: 0, std: 0.7}}
  h: {normal: {mean: 0, std: 0.7}}
ensemble: {members: 512, seed: 7}
integrator: {duration: 1}
"""
KINDS = {
    "free vehicles": """model: vehicle
body: {mass: 1, inertia: [b + c, a + c, a + b], added_mass: [0, d, e, 0, 0, 0]}
initial: {angular_velocity: [f, g, h], velocity: [g, 1, f]}""",
    "heavy tops": """model: body
body: {inertia: [b + c, a + c, a + b]}
forces: [{type: point_force, force: [0, 0, -1], at: [d, e - 1, 1]}]
initial: {angular_velocity: [f, g, h]}""",
    "bodies near a charge": """model: body
body: {inertia: [b + c, a + c, a + b]}
forces: [{type: point_charge, strength: 4, at: [d/2, e/2, 0], source: [0, 1, 2]}]
initial: {angular_velocity: [f, g, h]}""",
}


def ends(kind: str, order: int, weights: str, steps: int) -> Array:
    study = SCRATCH / "weights.yaml"
    study.write_text(KINDS[kind] + COMMON)
    settings = f"order: {order}, weights: {weights}, step: {DURATION}/{steps}, duration: {DURATION}"
    result = run(study, {"integrator": f"{{method: splitting, {settings}}}"})
    return result.columns("final", state_names("vehicle" in kind))


def gain(kind: str, order: int, exact: Array) -> str:
    """By how much longer the tuned steps may be, for their stages, at the same error."""
    scaled = []
    for weights, stages in zip(("published", "tuned"), STAGES[order], strict=True):
        steps = round(COSTS[order] * DURATION / stages)
        error = np.abs(ends(kind, order, weights, steps) - exact).max(axis=1)
        scaled.append(steps * stages * error ** (1 / order))
    low, middle, high = np.quantile(scaled[0] / scaled[1], [0.1, 0.5, 0.9])
    return f"{middle:.2f} ({low:.2f} to {high:.2f})"


def main() -> None:
    print_machine()
    print("The stages that the published weights take for an error, over those of the tuned ones.")
    print("The median of the members, and the range of the middle 80%:\n")
    rows = []
    for kind in KINDS:
        exact = ends(kind, 8, "published", 50 * DURATION)
        rows.append([kind, *(gain(kind, order, exact) for order in STAGES)])
    print_table(["", *(f"order {order}" for order in STAGES)], rows)


if __name__ == "__main__":
    main()
