# Damped hulls under steady loads, from barely damped to stiff.
model: vehicle
inputs:
  a: {uniform: {low: -1, high: 1}}
  b: {uniform: {low: -1, high: 1}}
  c: {uniform: {low: -1, high: 1}}
  d: {uniform: {low: -1, high: 1}}
  e: {uniform: {low: -1, high: 1}}
  f: {uniform: {low: -1, high: 1}}
  size: {lognormal: {mu: 0, sigma: 0.7}}
  k: {lognormal: {mu: 0, sigma: 1.5}}
  q: {lognormal: {mu: 0, sigma: 1}}
  push: {lognormal: {mu: 2.5, sigma: 1}}
  turn: {lognormal: {mu: 1, sigma: 1.5}}
ensemble: {members: 48, seed: 15}
body: {mass: 13, inertia: [0.26*size, 0.23*size, 0.37*size], added_mass: [6, 7, 18, 0.19, 0.14, 0.22]}
forces:
  - {type: damping, linear: [13*k, 10*k, 30*k, 0.5*k, 0.8*k, 0.5*k], quadratic: [58*q, 55*q, 125*q, 4*q, 4*q, 4*q]}
  - {type: load, force: [a*push, b*push, c*push], torque: [d*turn, e*turn, f*turn]}
initial: {}
integrator: {duration: 10}
