/* The methods that are a kick, a free flow and a kick (free_flow.h), and differ in the plan alone.
 */
#ifndef TUMBLE_KERNELS_METHODS_VERLET_H
#define TUMBLE_KERNELS_METHODS_VERLET_H

#include "methods/free_flow.h"

/* Störmer-Verlet on a Lie group (Bou-Rabee and Marsden, 2009, 4.15-4.18). */
INLINE stepped verlet_step(model m, state s, real h, mask live) {
    return kick_flow_kick(m, s, h, 1, live);
}

/* Variational Euler (the same, 4.19 and 4.20), with the discrete Legendre momentum as its state. */
INLINE stepped euler_forward_step(model m, state s, real h, mask live) {
    return kick_flow_kick(m, s, h, 0, live);
}
INLINE stepped euler_backward_step(model m, state s, real h, mask live) {
    return kick_flow_kick(m, s, h, 2, live);
}

/* Marsden, Pekarsky and Shkoller (1999), 5.4-5.6. */
#define moser_veselov_step verlet_step

/* Martín de Diego (2018), 4.4 and 4.2: the free flow alone, for any Hamiltonian or for the series.
 */
#define lie_poisson_step verlet_step
#define generating_function_step verlet_step

#endif
