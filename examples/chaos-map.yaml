# A map of chaos over the starting points of section.yaml: MEGNO is near 2 on its islands.
model: vehicle
body: {mass: 1, inertia: [4, 3, 2], added_mass: [0, 1, 2, 0, 0, 0]}
inputs:
  phi: {grid: {from: -pi/2, to: pi/2, count: 128}}
  depth: {grid: {from: 0.01, to: 0.99, count: 96}}
  reach: sqrt((4 - 2*cos(phi)^2 - 2*sin(phi)^2/3) / (sin(phi)^2/8 + cos(phi)^2/4))
  spin: -depth*reach
initial:
  momentum: [2*cos(phi), 0, 2*sin(phi)]
  angular_momentum: [-spin*sin(phi), 0, spin*cos(phi)]
  on_energy: {value: 4, solve_for: ly}
integrator: {method: splitting, step: 0.4, duration: 1000}
chaos: true
plot: {x: phi, y: depth, color: megno}
