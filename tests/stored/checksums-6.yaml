model: body
body: {inertia: [1, 1, 1]}
inputs: {spin: member + 1}
ensemble: {members: 3}
initial: {angular_velocity: [0, 0, spin]}
integrator: {method: rk4, step: 0.01, duration: 1}
observables: {twice: 2*wz}
measures: {top: {max: wz}}
stop: [{variable: yaw, above: 2.5}]
section: {period: 0.4}
output: {every: 0.5, trajectories: 1, variables: [wz]}
