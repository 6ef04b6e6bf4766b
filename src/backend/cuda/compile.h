/* NVRTC, the compiler that the CUDA toolkit has as a library. */
#ifndef TUMBLE_BACKEND_CUDA_COMPILE_H
#define TUMBLE_BACKEND_CUDA_COMPILE_H

#include "backend/cuda.h"
#include "backend/cuda/driver.h"

tumble_status nvrtc_start(void);

/* The newest architecture that NVRTC knows and that is not above this one, or 0. */
int nvrtc_architecture_for(int architecture);

/* Into the current context. */
tumble_status load_module(const struct cuda_kernel *kernel, CUmodule *module);

#endif
