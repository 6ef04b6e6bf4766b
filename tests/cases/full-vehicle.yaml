# A vehicle with nothing diagonal, under 4 forces. Written by tests/make_case.py.
model: vehicle
body:
  mass: 2.0
  center_of_mass: [0.1, -0.05, 0.2]
  inertia: [[0.9, 0.1, -0.05], [0.1, 1.2, 0.08], [-0.05, 0.08, 1.5]]
  added_mass: [[0.5, 0.01, 0.02, 0.03, 0.04, 0.05], [0.01, 2.02, 0.03, 0.04, 0.05, 0.06], [0.02, 0.03, 3.04, 0.05, 0.06, 0.07], [0.03, 0.04, 0.05, 0.26, 0.07, 0.08], [0.04, 0.05, 0.06, 0.07, 0.48, 0.09], [0.05, 0.06, 0.07, 0.08, 0.09, 0.4]]
forces:
  - {type: gravity, acceleration: [0, 0, -1.5]}
  - {type: buoyancy, displaced_mass: 1.9, at: [0, 0, 0.4]}
  - {type: point_force, force: [0.3, -0.2, 0.1], at: [0.5, 0, -0.3]}
  - {type: point_charge, strength: 0.7, at: [0, 0.3, 0.2], source: [2, -1, 3]}
initial:
  rotation_vector: [0.3, -0.4, 0.5]
  angular_velocity: [0.6, -0.4, 0.7]
  position: [0.2, 0.1, -0.3]
  velocity: [0.5, 0.1, -0.2]
integrator: {method: rk4, step: 0.002, duration: 3}

# Expected at the end, from SciPy DOP853, rtol 3e-14:
#= tolerance 1e-10
#= t 3
#= qx 0.24985534573645227
#= qy 0.11187754092947647
#= qz 0.8912747066042978
#= qw 0.3615039687332825
#= x 1.4312015698986478
#= y 0.6100052316996493
#= z -0.538853464253089
#= px -0.9477610914838195
#= py -1.7098498012500725
#= pz 0.5792441983695487
#= lx 0.6743785942838196
#= ly 1.0728295891418527
#= lz 0.02133090588528161
