# An AUV whose stern planes take it to a depth of 10 and hold it there, for a range of gains; z points down.
model: vehicle
inputs:
  k: {grid: {from: 0.05, to: 0.4, count: 8}}
body:
  mass: 30
  center_of_mass: [0, 0, 0.02]
  inertia: [0.18, 3.5, 3.5]
  added_mass: [1, 35, 35, 0.07, 4.9, 4.9]
forces:
  - {type: gravity, acceleration: [0, 0, 9.81]}
  - {type: buoyancy, displaced_mass: 30.05}
  - {type: damping, linear: [0, 40, 40, 1, 20, 20], quadratic: [4, 130, 130, 0.1, 20, 20]}
  - {type: load, force: [9, 0, 0]}
  - {type: custom, source: fins.c, parameters: {gain: k, depth: 10, lift: 60, arm: 0.7}}
initial: {position: [0, 0, 2], velocity: [1.5, 0, 0]}
integrator: {method: verlet, step: 0.01, duration: 60}
output: {every: 0.2}
plot: {x: t, y: z, color: k}
