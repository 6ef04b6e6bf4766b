# An ROV that holds station over a wreck as it descends through a sheared current; z points down.
# Its thrusters lag and saturate, so the strongest currents carry it off until it is deep enough. SI units.
model: vehicle
inputs:
  surface_speed: {grid: {from: 0.2, to: 0.8, count: 7}}
body:
  mass: 13.5
  inertia: [0.26, 0.23, 0.37]
  added_mass: [6.36, 7.12, 18.68, 0.189, 0.135, 0.222]
curves:
  profile: {points: [[0, 1], [5, 0.9], [15, 0.35], [25, 0.2]]}   # the current's share, by depth
  wanted_depth: {points: [[10, 2], [70, 20]]}
define:
  # A PID controller asks for a force in the world, which is then turned into body axes.
  north: -40*x - 4*total_x - 30*(r_1_1*vx + r_1_2*vy + r_1_3*vz + flow)
  east: -40*y - 4*total_y - 30*(r_2_1*vx + r_2_2*vy + r_2_3*vz + 0.3*flow)
  flow: surface_speed*profile(z)
  ahead: r_1_1*north + r_2_1*east
  aside: r_1_2*north + r_2_2*east
  down: 60*(wanted_depth(t) - z) - 30*vz
  twist: -3*yaw - 1.5*wz
states:
  # The integrals stop growing far from the station, so that they do not wind up.
  total_x: {rate: x*exp(-x^2)}
  total_y: {rate: y*exp(-y^2)}
  port: {rate: (25*tanh((ahead/2 + twist/0.4)/25) - port)/0.2}
  starboard: {rate: (25*tanh((ahead/2 - twist/0.4)/25) - starboard)/0.2}
  lateral: {rate: (25*tanh(aside/25) - lateral)/0.2}
  vertical: {rate: (50*tanh(down/50) - vertical)/0.2}
forces:
  - {type: gravity, acceleration: [0, 0, 9.81]}
  - {type: buoyancy, displaced_mass: 13.6, at: [0, 0, -0.08]}
  - {type: damping, linear: [13.7, 6, 33, 0.5, 0.8, 0.1], quadratic: [141, 217, 190, 1.19, 0.47, 1.5]}
  - {type: current, velocity: [flow, 0.3*flow, 0]}
  - {type: formula, force: [port, 0, 0], at: [0, -0.2, 0]}
  - {type: formula, force: [starboard, 0, 0], at: [0, 0.2, 0]}
  - {type: formula, force: [0, lateral, vertical]}
initial: {position: [0, 0, 2], velocity: [-surface_speed*profile(2), -0.3*surface_speed*profile(2), 0]}
integrator: {tolerance: 1e-6, duration: 120}
observables:
  offset: hypot(x, y)
output: {every: 0.25}
plot: {x: t, y: offset, color: surface_speed}
