# A torpedo AUV whose autopilot dives to 10 m and then turns east, in gusts; z points down.
# The autopilot runs ten times a second on a noisy depth gauge, and the fins lag behind it. SI units.
model: vehicle
inputs:
  displacement: {normal: {mean: 30.1, std: 0.03}}
  lift: {uniform: {low: 50, high: 70}}
body:
  mass: 30
  center_of_mass: [0, 0, 0.02]
  inertia: [0.18, 3.5, 3.5]
  added_mass: [1, 35, 35, 0.07, 4.9, 4.9]
curves:
  wanted_depth: {points: [[0, 2], [25, 10]]}
  wanted_heading: {points: [[0, 0], [40, 90]], interpolation: hold}
noise:
  gust_y: {every: 0.1, std: 1.5, correlation_time: 3}
  gust_z: {every: 0.1, std: 1.5, correlation_time: 3}
  gauge_error: {every: 0.1, std: 0.02}
define:
  depth_error: wanted_depth(t) - (z + gauge_error)
  wanted_pitch: -max(-0.4, min(0.4, 0.25*depth_error + 0.004*total_error))
  turn: radians(wanted_heading(t)) - yaw
  heading_error: atan2(sin(turn), cos(turn))
states:
  total_error: {every: 0.1, update: total_error + 0.1*depth_error}
  planes_order: {every: 0.1, update: "max(-0.3, min(0.3, 1.5*(pitch - wanted_pitch) + 0.5*wy))"}
  rudder_order: {every: 0.1, update: "max(-0.2, min(0.2, 0.8*heading_error - 0.5*wz))"}
  planes: {rate: (planes_order - planes)/0.3}
  rudder: {rate: (rudder_order - rudder)/0.3}
forces:
  - {type: gravity, acceleration: [0, 0, 9.81]}
  - {type: buoyancy, displaced_mass: displacement}
  - {type: damping, linear: [0, 40, 40, 1, 20, 20], quadratic: [4, 130, 130, 0.1, 20, 20]}
  - {type: formula, frame: world, force: [0, gust_y, gust_z]}
  - type: formula   # the propeller and the fins, at the stern
    at: [-0.7, 0, 0]
    force:
      - 9
      - -lift*abs(vx)*(vy - 0.7*wz + rudder*vx)
      - -lift*abs(vx)*(vz + 0.7*wy + planes*vx)
initial: {position: [0, 0, 2], velocity: [1.5, 0, 0]}
ensemble: {members: 1024, seed: 1}
integrator: {method: rkmk, step: 0.05, duration: 90}
observables:
  heading: degrees(yaw)
output: {every: 0.5, trajectories: 20}
plot: {x: t, y: z}
