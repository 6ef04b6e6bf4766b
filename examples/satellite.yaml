# A defunct satellite in low orbit: how does it tumble a day after control is lost?
# Its attitude is unknown, its spin and inertia roughly known, and eddy currents brake it. SI units.
model: body
inputs:
  pose: {uniform_attitude: {}}
  spin:
    multinormal:
      names: [roll, pitch, yaw]
      mean: [0.1, 0.2, 1.0]
      std: [0.1, 0.1, 0.3]
      correlation: [[1, 0.3, 0], [0.3, 1, 0], [0, 0, 1]]
  fuel: {triangular: {low: 0, mode: 300, high: 1500}}
  braking: {lognormal: {mu: log(0.5), sigma: 0.4}}
body: {inertia: [17000 + fuel, 124800 + fuel, 129100]}
forces:
  - {type: gravity_gradient, mean_motion: 2*pi/6010, eccentricity: 0.001}
  - {type: damping, linear: [braking, braking, braking]}
initial: {attitude: pose, angular_velocity_deg: [roll, pitch, yaw]}
ensemble: {members: 512, seed: 1, sampler: sobol, sensitivity: true}
integrator: {method: verlet, step: 5, duration: 86400}
observables:
  rate_deg: degrees(sqrt(wx^2 + wy^2 + wz^2))
output: {every: 1200, trajectories: 12}
plot: {x: t, y: rate_deg}
