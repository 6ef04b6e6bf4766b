# A bottom-heavy vehicle with the mass figures of Fossen's REMUS 100, coasting in an ideal fluid; z points down.
model: vehicle
body:
  mass: 31.029384976
  center_of_mass: [0, 0, 0.02]
  inertia: [0.11201608, 4.027769317, 4.027769317]
  added_mass: [0.838908593, 29.437636616, 29.437636616, 0.033604824, 3.426210115, 3.426210115]
forces:
  - {type: gravity, acceleration: [0, 0, 9.81]}
  - {type: buoyancy, displaced_mass: 31.2, at: [0, 0, 0]}
initial:
  euler_zyx_deg: [30, 5, -10]
  position: [0, 0, 20]
  velocity: [1.0, 0.05, -0.02]
  angular_velocity: [0.1, -0.05, 0.08]
integrator: {method: verlet, step: 0.0005, duration: 2}

# Expected at the end, from SciPy DOP853, rtol 3e-14:
#= tolerance 1e-08
#= t 2.0
#= qw 0.9283366174472754
#= qx -0.026250659001581307
#= qy -0.34685937654516763
#= qz 0.1311129303739018
#= wx -0.35939178864547094
#= wy -0.8223253471510376
#= wz -0.4964361966432461
#= lx -0.18504829583798815
#= ly -5.767674190554245
#= lz -3.700425199079064
#= x 1.6063958857278509
#= y 1.0182458124976992
#= z 19.905338691129092
#= vx 0.5996389127895764
#= vy 0.2066632263540168
#= vz -0.39041051845238806
#= px 18.59914391272876
#= py 12.719343893562584
#= pz -23.60696124900446
