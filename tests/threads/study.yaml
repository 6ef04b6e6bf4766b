model: vehicle
body: {mass: 1, inertia: [4, 3, 2], added_mass: [0, 1, 2, 0, 0, 0]}
inputs: {a: {normal: {mean: 1, std: 0.5}}}
ensemble: {members: 100}
initial: {momentum: [1, 0, a], angular_momentum: [a, 2, 1]}
integrator: {method: verlet, step: 0.05, duration: 50}
section: {period: 0.25}
stop: [{variable: z, above: 25}]
output: {every: 5, trajectories: 30}
