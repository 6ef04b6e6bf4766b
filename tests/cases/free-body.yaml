# The free rigid body of Hairer and Vilmart (2006).
model: body
body: {inertia: [0.6, 0.8, 1.0]}
initial: {angular_momentum: [1.8, 0.4, -0.9]}
integrator: {method: verlet, step: 0.001, duration: 10}

# Expected at the end, from SciPy DOP853, rtol 3e-14:
#= tolerance 1e-08
#= t 10.0
#= qw 0.7360613641608171
#= qx 0.57078695124031
#= qy 0.29938857183080336
#= qz 0.20683908610468324
#= wx 2.9432708475303406
#= wy -0.8693302462913675
#= wz 0.7795549814818674
#= lx 1.7659625085182042
#= ly -0.6954641970330939
#= lz 0.7795549814818674
