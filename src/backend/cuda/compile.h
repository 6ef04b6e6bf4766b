/* NVRTC, the compiler that the CUDA toolkit has as a library. */
#ifndef TUMBLE_BACKEND_CUDA_COMPILE_H
#define TUMBLE_BACKEND_CUDA_COMPILE_H

#include "backend/cuda.h"

tumble_status nvrtc_start(void);

/* The newest architecture that NVRTC knows and that is not above this one, or 0. */
int nvrtc_architecture_for(int architecture);

#endif
