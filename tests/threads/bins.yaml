model: body
body: {inertia: [4, 3, 2]}
inputs: {a: {normal: {mean: 1, std: 0.5}}}
ensemble: {members: 4200}
initial: {angular_momentum: [a, 2, 1]}
integrator: {method: rk4, step: 0.1, duration: 0.2}
section: {period: 0.1, columns: [], image: {x: lx, y: ly, xrange: [0, 2], yrange: [1, 3], pixels: [4, 4]}}
output: {every: 0.1, trajectories: 0, variables: [lx]}
