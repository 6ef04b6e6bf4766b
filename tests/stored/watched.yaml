# Release 0.8 wrote checkpoint-watched-5 and checkpoint-watched-fixed-5 from this, in mid-flight.
model: vehicle
body: {mass: 1, inertia: [1, 1, 1]}
inputs: {spring: {uniform: {low: 1, high: 4}}}
ensemble: {members: 3, seed: 7}
states:
  way: {rate: vx^2}
  ticks: {every: 0.05, update: ticks + 1}
  heard: {every: 0.05, update: heard + hiss}
noise:
  hiss: {every: 0.05, std: 1}
forces: [{type: formula, force: [-spring*x, 0, 0]}]
initial: {velocity: [1, 0, 0]}
integrator: {tolerance: 1e-10, duration: 1000}
stop: [{variable: t, above: 990.01}]
section: {variable: x, direction: up, after: 980}
measures: {far: {max: x}, area: {integral: vx}}
