# A steady spin about the middle axis, whose exponent is 1/sqrt(3).
model: body
body: {inertia: [1, 2, 3]}
initial: {angular_velocity: [0, 1, 0]}
integrator: {method: verlet, step: 0.01, duration: 1000}
chaos: true
