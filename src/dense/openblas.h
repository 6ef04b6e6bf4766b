/* OpenBLAS and LAPACKE, loaded so that they start no threads and cannot hang for lack of memory. */
#ifndef TUMBLE_DENSE_OPENBLAS_H
#define TUMBLE_DENSE_OPENBLAS_H

#include <cblas.h>
#include <lapacke.h>

#include "base/library.h"

// clang-format off
#define BLAS_FUNCTIONS(F) \
    F(cblas_dgemm) F(cblas_dsyrk) F(openblas_get_num_threads) F(openblas_set_num_threads)
#define LAPACKE_FUNCTIONS(F) F(LAPACKE_dgesv_work) F(LAPACKE_dsyevd)
// clang-format on

extern struct blas { BLAS_FUNCTIONS(FUNCTION_FIELD) } blas;

extern struct lapacke { LAPACKE_FUNCTIONS(FUNCTION_FIELD) } lapacke;

/* Loads them for so many threads at a time, and lowers that number to what the memory allows. */
tumble_status openblas_start(int *threads);

/* Between these two, each call runs on the thread that makes it. The last to leave gives the
 * program back the threads that it had chosen. */
void openblas_enter(void);
void openblas_leave(void);

#endif
