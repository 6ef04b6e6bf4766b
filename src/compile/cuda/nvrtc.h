/* NVRTC, the compiler that the CUDA toolkit has as a library. */
#ifndef TUMBLE_COMPILE_CUDA_NVRTC_H
#define TUMBLE_COMPILE_CUDA_NVRTC_H

#include "compile/cuda.h"
#include "cuda/driver.h"

/* Loads the newest NVRTC that the driver can run or, if there is none, the newest of all. */
tumble_status nvrtc_start(void);
/* Whether the driver can run what that compiles. */
tumble_status nvrtc_check_driver(void);

/* The newest architecture that NVRTC knows and that is not above this one, or 0. */
int nvrtc_architecture_for(int architecture);

/* Into the current context. */
tumble_status load_module(const struct kernel *kernel, CUmodule *module);

#endif
