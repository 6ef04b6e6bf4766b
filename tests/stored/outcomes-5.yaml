# Is the spin under 3.5?
model: body
curves: {same: {table: outcomes-5.csv, x: x, y: y}}
body: {inertia: [1, 1, 1]}
initial: {angular_velocity: [0, 0, same(member)]}
ensemble: {members: 6}
integrator: {method: splitting, step: 0.25, duration: 1}
measures: {top: {max: wz}}
requirements: {slow: top < 3.5}
output: {every: 0.5, variables: [wz], trajectories: 0}
units: {wz: rad/s}
