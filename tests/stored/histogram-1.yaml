model: body
body: {inertia: [1, 1, 1]}
ensemble: {members: 9000}
initial: {}
integrator: {method: rk4, step: 1, duration: 1}
observables: {k: member}
output: {every: 1, trajectories: 0}
