# A Hyperion-like moon's spin, seen once an orbit at periapsis: resonant islands in a chaotic sea.
# It turns about the orbit's normal. Tilt it, and most members tumble.
model: body
inputs:
  angle0: {grid: {from: 0, to: pi/2, count: 2}}
  spin0: {grid: {from: -0.5, to: 3, count: 96}}
body: {inertia: [0.314, 0.474, 0.542]}
forces:
  - {type: gravity_gradient, mean_motion: 1, eccentricity: 0.123233}
initial: {rotation_vector: [0, 0, angle0], angular_velocity: [0, 0, spin0]}
integrator: {method: splitting, step: 2*pi/32, duration: 1000*2*pi}
section: {period: 2*pi}
observables:
  angle: mod(2*atan2(qz, qw) + pi/2, pi) - pi/2
plot: {x: angle, y: wz}
