# A body with nothing diagonal, under 4 forces. Written by tests/make_case.py.
model: body
body:
  mass: 2.0
  center_of_mass: [0.1, -0.05, 0.2]
  inertia: [[0.9, 0.1, -0.05], [0.1, 1.2, 0.08], [-0.05, 0.08, 1.5]]
forces:
  - {type: gravity, acceleration: [0, 0, -1.5]}
  - {type: buoyancy, displaced_mass: 1.9, at: [0, 0, 0.4]}
  - {type: point_force, force: [0.3, -0.2, 0.1], at: [0.5, 0, -0.3]}
  - {type: point_charge, strength: 0.7, at: [0, 0.3, 0.2], source: [2, -1, 3]}
initial:
  rotation_vector: [0.3, -0.4, 0.5]
  angular_velocity: [0.6, -0.4, 0.7]
integrator: {method: rk4, step: 0.002, duration: 3}

# Expected at the end, from SciPy DOP853, rtol 3e-14:
#= tolerance 1e-10
#= t 3
#= qx 0.10156212184846886
#= qy 0.19081522169106357
#= qz 0.8208984555358477
#= qw 0.528583401437736
#= lx 0.12194286277486348
#= ly 1.0974792924039267
#= lz 0.06333109789832653
