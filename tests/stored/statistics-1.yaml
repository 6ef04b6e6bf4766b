# The study of statistics-1.h5, of its two parts, and of checkpoint-statistics-1.
model: vehicle
body: {mass: 1, inertia: [4, 3, 2], added_mass: [0, 1, 2, 0, 0, 0]}
inputs: {a: {normal: {mean: 1, std: 0.5}}}
forces: [{type: damping, linear: [0.05, 0.05, 0.05, 0.1, 0.1, 0.1]}]
initial: {momentum: [1, 0, a], angular_momentum: [a, 2, 1]}
ensemble: {members: 12, seed: 3}
integrator: {method: verlet, step: 0.0002, duration: 5}
stop: [{variable: z, above: 1.5}]
observables: {speed: sqrt(vx^2 + vy^2 + vz^2)}
output: {every: 2, trajectories: 2}
