# One sheet of section.yaml, ly > 0, coloured by chaos, with its periodic orbits:
#   tumble run islands.yaml
#   tumble orbits islands.yaml --returns 3 --set integrator.duration=100
#   tumble plot islands.h5 --orbits islands-orbits.h5
model: vehicle
body: {mass: 1, inertia: [4, 3, 2], added_mass: [0, 1, 2, 0, 0, 0]}
inputs:
  phi: {uniform: {low: -pi, high: pi}}
  depth: {uniform: {low: 0.01, high: 0.99}}
  reach: sqrt((4 - 2*cos(phi)^2 - 2*sin(phi)^2/3) / (sin(phi)^2/8 + cos(phi)^2/4))
  spin: -depth*reach
initial:
  momentum: [2*cos(phi), 0, 2*sin(phi)]
  angular_momentum: [-spin*sin(phi), 0, spin*cos(phi)]
  on_energy: {value: 4, solve_for: ly}
ensemble: {members: 512, seed: 1}
integrator: {method: splitting, step: 0.2, duration: 4000}
section: {variable: py, when: ly > 0, columns: [heading, twist]}
chaos: true
observables:
  heading: atan2(pz, px)
  twist: (px*lz - pz*lx)/2
plot: {x: heading, y: twist, color: megno}
