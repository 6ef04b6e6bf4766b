# The simplified Landau-Lifshitz-Gilbert model (Martin de Diego and Sato, 2019): the energy falls.
# The paper's moments of inertia belong to no real body, so tumble warns of them. That is harmless here.
model: body
body: {inertia: [0.5, 2, 1]}
forces:
  - {type: double_bracket, alpha: 1}
initial: {angular_velocity: [0.7071067811865476, 0, 0.7071067811865476]}
integrator: {method: vprk, tableau: lobatto3, step: 0.01, duration: 40}
observables: {casimir: lx^2 + ly^2 + lz^2}
output: {every: 0.05}
plot: {x: t, y: energy}
