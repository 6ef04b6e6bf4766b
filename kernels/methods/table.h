/* The methods. A row gives the name in C, the name in a study, a line for `tumble list`, and the
 * rest of struct method (src/study/method.h). A file of methods/, included by step.h, defines
 * NAME_step(). */
#ifndef TUMBLE_KERNELS_METHODS_TABLE_H
#define TUMBLE_KERNELS_METHODS_TABLE_H

// clang-format off
#define METHOD_TABLE(ROW) \
    ROW(verlet, "verlet", "variational Stormer-Verlet on the group", \
        .orders = {2}, .retractions = ALL_RETRACTIONS, .needs = MIXED_MASS, .on_so_n = true) \
    ROW(euler_forward, "euler-forward", "variational Euler: a free flow, then a kick", \
        .orders = {1}, .retractions = ALL_RETRACTIONS, .needs = MIXED_MASS, .explicit_in = IN_DRAG) \
    ROW(euler_backward, "euler-backward", "variational Euler: a kick, then a free flow", \
        .orders = {1}, .retractions = ALL_RETRACTIONS, .needs = MIXED_MASS) \
    ROW(hp_vprk, "hp-vprk", "Hamilton-Pontryagin partitioned Runge-Kutta, of order 2 at most", \
        .orders = {2}, .retractions = ALL_RETRACTIONS, .tableau = "gauss2", .needs = NONZERO_WEIGHTS, \
        .carries_users = true) \
    ROW(vprk, "vprk", "variational partitioned Runge-Kutta, of its tableau's order", \
        .retractions = {"cayley", "exp"}, .tableau = "gauss2", .needs = NONZERO_WEIGHTS, \
        .carries_users = true) \
    ROW(polar, "polar", "variational Runge-Kutta by polar decomposition", \
        .tableau = "gauss2", .needs = NONZERO_WEIGHTS | BODY, .any_hamiltonian = true, \
        .on_so_n = true) \
    ROW(moser_veselov, "moser-veselov", "the integrable discrete rigid body, with half kicks", \
        .orders = {2}, .needs = BODY, .on_so_n = true) \
    ROW(splitting, "splitting", "a composition of exact flows; explicit and symplectic", \
        .orders = {4, 2, 6, 8}, .weights = {"published", "tuned"}, \
        .needs = SCREWS | NO_DRAG_ABOVE_ORDER_2, .explicit_in = IN_POSE) \
    ROW(rkmk, "rkmk", "Runge-Kutta-Munthe-Kaas; keeps the group alone", \
        .retractions = ALL_RETRACTIONS, .tableau = "rk4", .truncates = true, \
        .explicit_in = AS_TABLEAU, .carries_users = true) \
    ROW(rk4, "rk4", "classical Runge-Kutta; a baseline that keeps no invariant", \
        .orders = {4}, .any_hamiltonian = true, .explicit_in = IN_POSE | IN_DRAG, \
        .carries_users = true) \
    ROW(lie_poisson, "lie-poisson", "a Poisson map from a retraction", \
        .orders = {2}, .retractions = ALL_RETRACTIONS, .needs = FREE_BODY | MIXED_MASS, \
        .any_hamiltonian = true) \
    ROW(generating_function, "generating-function", "a Poisson map from the Hamilton-Jacobi series", \
        .orders = {2, 4}, .retractions = {"exp"}, .needs = FREE_BODY) \
    ROW(collective, "collective", "Gauss's method on the Hopf lift of the momentum", \
        .tableau = "gauss2", .needs = FREE_BODY | SYMPLECTIC_TABLEAU, .any_hamiltonian = true) \
    ROW(midpoint, "midpoint", "the implicit midpoint rule on the momentum", \
        .orders = {2}, .needs = FREE_BODY, .any_hamiltonian = true) \
    ROW(discrete_gradient, "discrete-gradient", "keeps the energy of any Hamiltonian", \
        .orders = {2}, .gradients = {"mean-value", "midpoint"}, .needs = FREE_BODY, \
        .any_hamiltonian = true) \
    ROW(adaptive, "adaptive", "rkmk with each member's own steps, from a tolerance; the default", \
        .orders = {5, 8}, .any_hamiltonian = true, .explicit_in = IN_POSE | IN_DRAG, \
        .carries_users = true)
// clang-format on

#endif
