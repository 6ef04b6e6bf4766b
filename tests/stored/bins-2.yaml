# More members than are listed, so that parts and checkpoints hold bins, and an image.
model: body
body: {inertia: [1, 1, 1]}
inputs: {w: '1 + mod(37*member, 101)/100'}
ensemble: {members: 4444}
initial: {angular_velocity: [0, 0, w]}
integrator: {method: rk4, step: 0.01, duration: 4}
section:
  variable: qw
  direction: down
  columns: []
  image: {x: t, y: wz, xrange: [0, 4], yrange: [0.995, 2.005], pixels: [1, 101]}
output: {every: 2, trajectories: 0, variables: [wz]}
