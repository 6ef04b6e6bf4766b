# A 3U CubeSat that detumbles with magnetic torquers, by the B-dot law, on a polar orbit.
# Once a second it sets each torquer against the change that it sees in the field. SI units.
model: body
inputs:
  pose: {uniform_attitude: {}}
  spin: {multinormal: {names: [spin_x, spin_y, spin_z], mean: [0, 0, 0], covariance: [[16, 0, 0], [0, 16, 0], [0, 0, 16]]}}
  n: 2*pi/5700      # the orbit's mean motion
  gain: 5e4
  strongest: 0.1    # of a torquer, in A m^2
body: {inertia: [0.042, 0.041, 0.007]}
define:
  # The Earth's dipole, whose axis is x in the plane of the orbit.
  field_x: 2.4e-5*(1 - 3*cos(n*t)^2)
  field_y: -7.2e-5*cos(n*t)*sin(n*t)
  bx: r_1_1*field_x + r_2_1*field_y
  by: r_1_2*field_x + r_2_2*field_y
  bz: r_1_3*field_x + r_2_3*field_y
  power: "t > 0 ? gain : 0"   # the first tick has no earlier reading
noise:
  error_x: {every: 1, std: 2e-8}
  error_y: {every: 1, std: 2e-8}
  error_z: {every: 1, std: 2e-8}
states:
  # An update reads the values from before its tick, so seen_x is then a second old.
  seen_x: {every: 1, update: bx + error_x}
  seen_y: {every: 1, update: by + error_y}
  seen_z: {every: 1, update: bz + error_z}
  mx: {every: 1, update: "max(-strongest, min(strongest, power*(seen_x - bx - error_x)))"}
  my: {every: 1, update: "max(-strongest, min(strongest, power*(seen_y - by - error_y)))"}
  mz: {every: 1, update: "max(-strongest, min(strongest, power*(seen_z - bz - error_z)))"}
forces:
  - {type: gravity_gradient, mean_motion: n}
  - {type: formula, torque: [my*bz - mz*by, mz*bx - mx*bz, mx*by - my*bx]}
initial: {attitude: pose, angular_velocity_deg: [spin_x, spin_y, spin_z]}
ensemble: {members: 256, seed: 1}
integrator: {method: rkmk, step: 0.5, duration: 11400}
observables:
  rate_deg: degrees(sqrt(wx^2 + wy^2 + wz^2))
output: {every: 50, trajectories: 16, variables: [rate_deg]}
plot: {x: t, y: rate_deg}
