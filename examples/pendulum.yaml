# The bifurcation diagram of a damped, driven pendulum: its speed once in each period of the drive.
# The equation is a'' + a'/2 + sin a = drive cos(2t/3). Add `--color black` to the plot for one colour.
model: body
inputs:
  drive: {grid: {from: 0.95, to: 1.52, count: 1200}}
body: {inertia: [1, 1, 1]}
forces:
  - {type: point_force, force: [0, 0, -1], at: [0, 0, -1]}
  - {type: damping, linear: [0.5, 0.5, 0.5]}
  - {type: formula, torque: [0, drive*cos(2*t/3), 0]}
initial: {rotation_vector: [0, 0.2, 0], angular_velocity: [0, 0, 0]}
integrator: {method: rkmk, step: 3*pi/100, duration: 500*3*pi}
section: {period: 3*pi, after: 200*3*pi, columns: [wy]}
plot: {x: drive, y: wy, color: drive}
