# Free rigid bodies in five dimensions, each with a random spin.
model: body-n
inputs:
  w: {random_skew: {std: 0.4}}
body: {second_moments: [0.5, 0.8, 1.1, 1.7, 2.3]}
initial: {angular_velocity: w}
ensemble: {members: 64, seed: 1}
integrator: {method: moser-veselov, step: 0.02, duration: 40}
output: {every: 0.1, trajectories: 4}
plot: {x: t, y: l_1_2}
