# Members with their own clocks, whose rates are hyperbolic tangents of time.
model: body
body: {inertia: [1, 1, 1]}
inputs: {w: 1 + member}
ensemble: {members: 4}
forces: [{type: damping, quadratic: [0, 0, 1]}, {type: load, torque: [0, 0, w^2]}]
initial: {}
integrator: {tolerance: 1e-6, max_step: 1e-4, duration: 1}
output: {every: 0.25, variables: [wz]}
