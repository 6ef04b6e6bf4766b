# A body with two rotors and a potential. Written by tests/make_written_cases.py.
model: body
body: {inertia: [0.9, 1.2, 1.5]}
forces:
  - {type: rotor, momentum: [0.4, 0.2, 0]}
  - {type: potential, energy: 0.4*r_3_3 + 0.3*pitch^2 + 0.2*qw^2*exp(r_1_2)}
  - {type: load, frame: world, force: [0.2, 0.1, -0.3], at: [0.3, 0, -0.2], frequency: 2}
  - {type: rotor, momentum: [0, 0.7, -0.5]}
initial:
  rotation_vector: [0.3, -0.4, 0.5]
  angular_velocity: [0.6, -0.4, 0.3]
integrator: {method: rk4, step: 0.004, duration: 2}

# Expected at the end, from SciPy DOP853, rtol 3e-14:
#= tolerance 1e-09
#= t 2
#= qx 0.7389058401301811
#= qy -0.34546527164068
#= qz -0.09605736436264174
#= qw 0.5704777719275707
#= lx -0.04523836695645854
#= ly -1.0260647680457022
#= lz -1.1536754021019502
