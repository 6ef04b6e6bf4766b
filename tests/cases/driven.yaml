# A vehicle under smooth forces that depend on time, attitude and velocity, so that high orders show.
model: vehicle
body: {mass: 2, center_of_mass: [0.05, 0, 0.1], inertia: [0.8, 1.2, 1.5], added_mass: [0.5, 2, 3, 0.1, 0.4, 0.3]}
forces:
  - {type: load, frame: world, force: [1, -0.5, 0.3], torque: [0.2, 0.4, -0.3], frequency: 2, phase: 0.4}
  - {type: load, frame: body, force: [0.8, 0, 0], torque: [0, 0, 0.1]}
  - {type: damping, linear: [0.3, 0.6, 0.9, 0.2, 0.1, 0.3]}
  - {type: current, velocity: [0.1, -0.2, 0.05]}
initial: {rotation_vector: [0.3, 0.1, -0.2], velocity: [0.5, 0.1, -0.2], angular_velocity: [0.6, -0.4, 0.7]}
integrator: {method: verlet, step: 0.002, duration: 4}

# Expected at the end, from SciPy DOP853, rtol 3e-14:
#= tolerance 1e-08
#= t 4.0
#= qw -0.07596832466710675
#= qx 0.1901564465213285
#= qy -0.49797772701876775
#= qz 0.8426669109956054
#= wx 0.05016369461760012
#= wy 0.016012430178371742
#= wz 0.5585899420733974
#= lx 0.09312248075030821
#= ly -0.03226601052731551
#= lz 0.9814743179348814
#= x 2.193897698889474
#= y -0.3347129579539018
#= z 0.30682078391012396
#= vx -0.22514817461222336
#= vy -0.26278890561425033
#= vz 0.13256574644724894
#= px -0.5596679504948842
#= py -1.0053293671731816
#= pz 0.6612274892184076
