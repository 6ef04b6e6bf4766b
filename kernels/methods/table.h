/* The methods. A row gives the name in C, the name in a study, a line for `tumble list`, and the
 * rest of struct method (src/study/method.h). The file methods/NAME.h, included by methods/step.h,
 * defines NAME_step(). */
#ifndef TUMBLE_KERNELS_METHODS_TABLE_H
#define TUMBLE_KERNELS_METHODS_TABLE_H

// clang-format off
#define METHOD_TABLE(ROW) \
    ROW(verlet, "verlet", "variational Stormer-Verlet on the group", \
        .orders = {2}, .retractions = {"cayley"}) \
    ROW(splitting, "splitting", "a composition of exact flows; explicit and symplectic", \
        .orders = {4, 2, 6, 8}, .needs_screws = true) \
    ROW(rk4, "rk4", "classical Runge-Kutta; a baseline that keeps no invariant", \
        .orders = {4})
// clang-format on

#endif
