# Eight hours under the gravity gradient, in the orbit's axes. The figures are those of run 10A of
# NASA's JEOD verification (SIM_dyncomp).
model: body
body: {inertia: [500, 12250, 12250]}
forces:
  - type: gravity_gradient
    mean_motion: 0.0011362601963379464
    eccentricity: 0.00099988321921080144
    mean_anomaly: -2.4899718625357958
initial:
  quaternion_xyzw: [-0.24916907270696684, 0.6617512925611502, -0.657301904705546, 0.2606802755684801]
  angular_velocity: [-1.97989570839746e-05, -0.001134281491669957, 0]
integrator: {method: splitting, order: 6, step: 10, duration: 28800}

# Expected at the end, from JEOD's log:
#= wx -1.979895708397e-05
#= wy -0.001080027400091
#= wz -0.0007098670173048
