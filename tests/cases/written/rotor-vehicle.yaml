# A vehicle with two rotors and a potential. Written by tests/make_written_cases.py.
model: vehicle
body: {inertia: [0.9, 1.2, 1.5], mass: 2.0, center_of_mass: [0.1, -0.05, 0.2], added_mass: [0.5, 2.0, 3.0, 0.2, 0.4, 0.3]}
forces:
  - {type: rotor, momentum: [0.4, 0.2, 0]}
  - {type: potential, energy: 0.4*r_3_3 + 0.3*pitch^2 + 0.2*qw^2*exp(r_1_2) + 0.5*(1 + x^2 + y^2 + z^2)^1.5 + 0.3*z*r_2_1}
  - {type: load, frame: world, force: [0.2, 0.1, -0.3], at: [0.3, 0, -0.2], frequency: 2}
  - {type: rotor, momentum: [0, 0.7, -0.5]}
initial:
  rotation_vector: [0.3, -0.4, 0.5]
  angular_velocity: [0.6, -0.4, 0.3]
  position: [0.2, 0.1, -0.3]
  velocity: [0.5, 0.1, -0.2]
integrator: {method: rk4, step: 0.004, duration: 2}

# Expected at the end, from SciPy DOP853, rtol 3e-14:
#= tolerance 1e-09
#= t 2
#= qx 0.8119014447664101
#= qy -0.3260666511055769
#= qz 0.055106547414756825
#= qw 0.48110274521668983
#= x 0.5264259437376438
#= y 0.4123496485702508
#= z -0.019533163019665758
#= px -0.19120249267342387
#= py 0.7175280636438038
#= pz 0.14224450720998688
#= lx 0.4337950261081793
#= ly -1.4570386142170453
#= lz -1.1534341344104166
