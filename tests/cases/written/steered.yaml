# A vehicle with states, in a current that varies. Written by tests/make_written_cases.py.
model: vehicle
body: {inertia: [0.9, 1.2, 1.5], mass: 2.0, center_of_mass: [0.1, -0.05, 0.2], added_mass: [0.5, 2.0, 3.0, 0.2, 0.4, 0.3]}
curves: {thrust: {points: [[-10, -0.5], [10, 1.5]]}}
define: {lift: -2*vx*attack, attack: vz + fin}
states:
  fin: {initial: 0.1, rate: (tanh(total - wy) - fin)/0.5}
  total: {rate: 1 - z + 0.2*vx}
  eddy: {rate: 0.3*cos(t) - eddy}
forces:
  - {type: gravity, acceleration: [0, 0, -1.5]}
  - {type: buoyancy, displaced_mass: 1.9 - 0.3*tanh(z), at: [0.1*fin, 0, 0.4]}
  - {type: formula, at: [-0.7, 0, 0], force: [thrust(t), 0, lift]}
  - {type: formula, frame: world, force: [0, -0.4*y, 0], torque: [0, 0, 0.2*total]}
  - {type: damping, linear: [0.3, 0.3, 0.3, 0.3, 0.3, 0.3]}
  - {type: current, velocity: [0.3*sin(z + t), 0.2*x*y + eddy, 0]}
  - {type: current, velocity: [0.1, 0, 0.05]}
initial:
  rotation_vector: [0.3, -0.4, 0.5]
  angular_velocity: [0.6, -0.4, 0.3]
  position: [0.2, 0.1, -0.3]
  velocity: [0.5, 0.1, -0.2]
integrator: {method: rk4, step: 0.004, duration: 2}

# Expected at the end, from SciPy DOP853, rtol 3e-14:
#= tolerance 1e-09
#= t 2
#= qx 0.5359681646314282
#= qy -0.25805453764671576
#= qz 0.5239858407314839
#= qw 0.609577575714919
#= x 1.5266416596128662
#= y 1.1512216896831238
#= z 0.021424926601883713
#= vx 0.3161378048744311
#= vy -0.3294052269251829
#= vz -0.1151161018172584
#= wx 0.453508153392201
#= wy -0.04009156826418443
#= wz 0.2965759902983003
#= fin 0.9312912316468963
#= total 2.4567993728664024
#= eddy 0.05367229605628905
