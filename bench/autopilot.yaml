# Race D of peers.py: an AUV dives to 10 m under an autopilot, through fins that lag, and speeds up.
# Its buoyancy, its fins' lift, its drag and its first depth are uncertain. z points down.
model: vehicle
inputs:
  displacement: {normal: {mean: 30.05, std: 0.02}}
  lift: {uniform: {low: 50, high: 70}}
  drag: {lognormal: {mean: 4, std: 0.4}}
  first_depth: {normal: {mean: 2, std: 0.3}}
body:
  mass: 30
  center_of_mass: [0, 0, 0.02]
  inertia: [0.18, 3.5, 3.5]
  added_mass: [1, 35, 35, 0.07, 4.9, 4.9]
curves: {thrust: {points: [[10, 9], [20, 14]]}}
define:
  miss: 10 - z
  wanted: 0.4*tanh(0.25*miss + 0.01*total)
  command: 0.3*tanh((wanted - r_3_1 + 0.5*wy)*(1/0.3))
states:
  total: {rate: miss}
  fin: {rate: (command - fin)*(1/0.3)}
forces:
  - {type: gravity, acceleration: [0, 0, 9.81]}
  - {type: buoyancy, displaced_mass: displacement}
  - {type: damping, linear: [0, 40, 40, 1, 20, 20], quadratic: [drag, 0, 0, 0, 0, 0]}
  - {type: formula, at: [-0.7, 0, 0], force: [thrust(t), 0, -lift*vx*(vz + 0.7*wy + fin*vx)]}
initial: {position: [0, 0, first_depth], velocity: [1.5, 0, 0]}
ensemble: {members: 16384, seed: 1}
integrator: {tolerance: 1e-8, duration: 40}
output:
  every: 0.5
  trajectories: 0
  variables: [qw, qx, qy, qz, lx, ly, lz, x, y, z, px, py, pz, total, fin]
