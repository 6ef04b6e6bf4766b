# One orbit of the vehicle of section.yaml, with its crossings.
model: vehicle
body: {mass: 1, inertia: [4, 3, 2], added_mass: [0, 1, 2, 0, 0, 0]}
initial:
  momentum: [1.2, 0, 1.6]
  angular_momentum: [0.4, 4.0, -0.3]
section: {variable: py, value: 0, direction: up}
integrator: {method: verlet, step: 0.002, duration: 16}

# Expected at the end, from SciPy DOP853, rtol 3e-14:
#= tolerance 1e-08
#= t 16.0
#= qw 0.06358854606041922
#= qx 0.31751213078466795
#= qy 0.03447770903360708
#= qz 0.9454913173553187
#= wx 0.010281522046131227
#= wy -1.4573122947579924
#= wz 0.05559930104977707
#= lx 0.04112608818452491
#= ly -4.371936884273977
#= lz 0.11119860209955414
#= x 12.68763998917958
#= y -0.04045865356103767
#= z 16.637859793009213
#= vx 0.0052981366786349765
#= vy 0.025451222070504695
#= vz 0.6664483701706606
#= px 0.0052981366786349765
#= py 0.05090244414100939
#= pz 1.999345110511982
