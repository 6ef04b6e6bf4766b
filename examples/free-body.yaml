# A free body spun near its middle axis, which flips over and over.
model: body
body: {inertia: [0.6, 0.8, 1.0]}
initial: {angular_velocity: [0.02, 2, 0.02]}
integrator: {method: splitting, step: 0.05, duration: 100}
output: {every: 0.05}
plot: {x: t, y: wy}
