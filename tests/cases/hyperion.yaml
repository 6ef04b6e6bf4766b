# A Hyperion-like moon tumbling on an eccentric orbit, for one orbit.
model: body
body: {inertia: [0.314, 0.474, 0.542]}
forces:
  - {type: gravity_gradient, mean_motion: 1, eccentricity: 0.123233}
initial: {rotation_vector: [0.2, -0.1, 0.3], angular_velocity: [0.1, 0.2, 1]}
integrator: {method: verlet, step: 0.0015625, duration: 6.25}

# Expected at the end, from SciPy DOP853, rtol 3e-14:
#= tolerance 1e-08
#= t 6.25
#= qw 0.9752128610676608
#= qx 0.006046774128448776
#= qy 0.061106498238486545
#= qz -0.2125777693078389
#= wx -0.12347715374008492
#= wy 0.05098710295955469
#= wz 0.9875155853341225
#= lx -0.03877182627438666
#= ly 0.024167886802828924
#= lz 0.5352334472510945
