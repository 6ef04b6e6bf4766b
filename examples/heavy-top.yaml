# A heavy top released at four spins: the path of its axis, seen from above.
model: body
inputs:
  spin: {grid: {from: 90, to: 180, count: 4}}
body: {mass: 0.1, center_of_mass: [0, 0, 0.03], inertia: [6e-5, 6e-5, 8e-5]}
forces:
  - {type: gravity, acceleration: [0, 0, -9.81]}
initial: {euler_zyx_deg: [0, 20 + 12*member, 0], angular_velocity: [0, 0, spin]}
integrator: {method: splitting, step: 0.0005, duration: 1.5}
observables:
  axis_x: 2*(qx*qz + qw*qy)
  axis_y: 2*(qy*qz - qw*qx)
output: {every: 0.001}
plot: {x: axis_x, y: axis_y}
