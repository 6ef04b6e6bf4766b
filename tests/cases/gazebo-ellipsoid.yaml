# An ellipsoid with added mass under sinusoidal loads, with the figures of Gazebo's added-mass test.
model: vehicle
body:
  mass: 1073.3774899765126
  inertia: [107.33774899765126, 268.34437249412815, 268.34437249412815]
  added_mass: [236.14304779483277, 901.6370915802705, 901.6370915802705, 0, 64.40264939859075, 64.40264939859075]
forces:
  - {type: load, frame: world, force: [2000, 2000, 0], frequency: 9.42477796076938, phase: -1.5707963267948966}
  - {type: load, frame: world, torque: [200, 200, 0], frequency: 6.283185307179586, phase: -1.5707963267948966}
initial: {position: [0, 0, 0]}
integrator: {method: verlet, step: 0.001, duration: 1}

# Expected at the end, from gazebosim/gz-sim, added-mass test, body 1:
#= tolerance 2e-06
#= x 0.1615036362557803
#= y 0.10710173528687592
#= z -0.0024940422102210013
