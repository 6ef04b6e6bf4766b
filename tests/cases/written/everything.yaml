# A vehicle with every kind of formula, whose members differ in their steps, ticks and ends.
model: vehicle
inputs: {a: {uniform: {low: 0.5, high: 1.5}}}
ensemble: {members: 37, seed: 5}
body: {mass: 2, inertia: [0.9, 1.2, 1.5*a]}
curves:
  thrust: {points: [[0, 0], [1, 2], [2.5, 0.5]]}
  gear: {points: [[0, 1], [0.4, -1]], interpolation: hold}
noise:
  gust: {every: 0.1, std: 0.3*a, correlation_time: 1}
  click: {every: 0.3, std: 0.1, mean: a}
define: {miss: click - z}
states:
  order: {every: 0.3, update: "max(-1, min(1, miss - vz))"}
  fin: {initial: 0.1*a, rate: (order - fin)/0.4}
forces:
  - {type: rotor, momentum: [0.1, a, 0]}
  - {type: potential, energy: 0.3*r_3_3*cos(x) + 0.1*thrust(y)^3}
  - {type: formula, at: [-0.5, 0, 0], force: [thrust(a*t) - vx, gust, fin*gear(z)]}
  - {type: current, velocity: [0, 0.2*tanh(z), 0]}
initial: {velocity: [0.5, 0, 0], angular_velocity: [0.3, -0.4*a, 0.2]}
integrator: {tolerance: 1e-5, duration: 4}
section: {variable: fin, value: 0.3, direction: both}
stop: [{variable: x, above: 3.6}]
output: {every: 0.25}
