# A BlueROV2 Heavy loses its tether at a depth of 30 m, and floats up in a current.
# Does it stay within 500 m of that spot, where a boat can find it?
model: vehicle
# The body, its buoyancy and its drag are those of PX4's Gazebo model, with z turned to point down.
# The uncertainties are made up for this example.
inputs:
  payload: {normal: {mean: 0, std: 0.012}}
  drag: {lognormal: {mean: 1, std: 0.15}}
  flow: {weibull: {shape: 2, scale: 0.18}}
  bearing: {normal: {mean: 60, std: 25}}
body:
  mass: 13.4 + payload
  inertia: [0.263, 0.229, 0.375]
  added_mass: [1.272, 1.424, 3.736, 0.0378, 0.027, 0.0444]
forces:
  - {type: gravity, acceleration: [0, 0, 9.8]}
  - {type: buoyancy, displaced_mass: 13.5, at: [0, 0, -0.021]}
  - type: damping
    linear: [13.7, 1, 23*drag, 0.5, 0.8, 0.1]
    quadratic: [14.1, 21.7, 19*drag, 0.119, 0.047, 0.15]
  - {type: current, velocity: [flow*cos(radians(bearing)), flow*sin(radians(bearing)), 0]}
initial: {position: [0, 0, 30], velocity: [0.5, 0, 0]}
ensemble: {members: 500, seed: 1}
integrator: {tolerance: 1e-6, duration: 2400}
stop: [{variable: z, below: 0}]
observables:
  distance: hypot(x, y)
measures:
  furthest: {max: distance}
requirements:
  found: furthest < 500
output: {every: 20, trajectories: 30, variables: [z, distance], quantiles: [0.999]}
units: {t: s, x: m, y: m, z: m, distance: m, payload: kg, flow: m/s, bearing: deg}
plot: {x: y, y: x, down: [z]}
