# A body with nothing diagonal, under 0 forces. Written by tests/make_case.py.
model: body
body:
  mass: 2.0
  center_of_mass: [0.1, -0.05, 0.2]
  inertia: [[0.9, 0.1, -0.05], [0.1, 1.2, 0.08], [-0.05, 0.08, 1.5]]
  hamiltonian: {quartic: [0.3, 0.1, 0.5]}
forces:
initial:
  rotation_vector: [0.3, -0.4, 0.5]
  angular_momentum: [0.6, -0.4, 0.7]
integrator: {method: rk4, step: 0.002, duration: 3}

# Expected at the end, from SciPy DOP853, rtol 3e-14:
#= tolerance 1e-10
#= t 3
#= qx 0.4972031596053052
#= qy -0.12639607215716692
#= qz 0.7431511069030838
#= qw -0.42958059002993026
#= lx 0.7138209324414192
#= ly -0.037849294569433325
#= lz 0.7064185071960245
