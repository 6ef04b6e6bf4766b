# NASA NESC 6-DOF check case 2: a tumbling brick without damping (slug ft^2).
model: body
body: {inertia: [0.00189422, 0.006211019, 0.007194665]}
initial: {angular_velocity_deg: [10, 20, 30]}
integrator: {method: verlet, step: 0.005, duration: 30}

# Expected at the end, from NASA/TM-2015-218675, atmospheric case 2, simulation 1:
#= tolerance 1e-09
#= wx 0.22023246533868357
#= wy -0.30364321612656375
#= wz 0.5431392879422197
