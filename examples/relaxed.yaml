# The relaxed rigid body (Martin de Diego and Sato, 2019): the energy stays and the Casimir grows.
# The paper's moments of inertia belong to no real body, so tumble warns of them. That is harmless here.
model: body
body: {inertia: [0.5, 2, 1]}
forces:
  - {type: metriplectic, beta: 0.1}
initial: {angular_velocity: [0.7071067811865476, 0, 0.7071067811865476]}
integrator: {method: vprk, tableau: gauss2, step: 0.1, duration: 200}
observables: {casimir: lx^2 + ly^2 + lz^2}
output: {every: 0.2}
plot: {x: t, y: casimir}
