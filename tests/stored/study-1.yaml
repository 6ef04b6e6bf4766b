# The study of result-1.h5 and checkpoint-1.
model: vehicle
body: {mass: 1, inertia: [4, 3, 2], added_mass: [0, 1, 2, 0, 0, 0]}
inputs: {a: {normal: {mean: 1, std: 0.5}}}
initial: {momentum: [1, 0, a], angular_momentum: [a, 2, 1]}
ensemble: {members: 4}
integrator: {method: verlet, step: 0.0001, duration: 20}
section: {variable: vy}
output: {every: 10, trajectories: 2}
