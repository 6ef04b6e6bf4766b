/* The CUDA driver API, with every call checked. */
#ifndef TUMBLE_CUDA_DRIVER_H
#define TUMBLE_CUDA_DRIVER_H

#include <cuda.h>

#include "base/library.h"

// clang-format off
#define DRIVER_FUNCTIONS(F) \
    F(cuInit) F(cuGetErrorName) F(cuGetErrorString) F(cuDriverGetVersion) \
    F(cuDeviceGetCount) F(cuDeviceGet) F(cuDeviceGetName) F(cuDeviceGetAttribute) \
    F(cuDevicePrimaryCtxRetain) F(cuCtxSetCurrent) F(cuCtxGetCurrent) \
    F(cuModuleLoadData) F(cuModuleGetFunction) F(cuModuleUnload) \
    F(cuMemGetInfo) F(cuMemAlloc) F(cuMemFree) F(cuMemAllocHost) F(cuMemFreeHost) \
    F(cuMemcpyHtoDAsync) F(cuMemcpyDtoHAsync) \
    F(cuStreamCreate) F(cuStreamSynchronize) F(cuStreamDestroy) F(cuLaunchKernel)
// clang-format on

extern struct driver { DRIVER_FUNCTIONS(FUNCTION_FIELD) } driver;

/* Loads the driver, and counts the devices. Without one, the back end is unavailable. */
tumble_status driver_start(int *devices);

/* The version of CUDA that the driver is for, as 12040 for 12.4; or 0 if there is no driver. */
int driver_version(void);

/* Turns a result into a status, with a message that names the call. */
tumble_status driver_check(CUresult result, const char *call);
#define CU(function, ...) driver_check(driver.function(__VA_ARGS__), #function)

/* Whether this thread's last failed call ran out of memory. */
bool driver_was_out_of_memory(void);

/* For clean-up, which goes on after a failure and keeps the first message. */
void driver_tidy(tumble_status *status, CUresult result, const char *call);
#define CU_TIDY(status, function, ...) driver_tidy(status, driver.function(__VA_ARGS__), #function)

/* For a kernel's arguments. The host may not follow it. */
static inline void *device_pointer(CUdeviceptr address) {
    return (void *)(uintptr_t)address; // NOLINT(performance-no-int-to-ptr)
}

struct device {
    int ordinal;
    CUdevice handle;
    char name[256];
    int architecture; /* 90 for sm_90 */
    int multiprocessors;
    CUcontext context; /* the primary one, or NULL */
};

tumble_status device_describe(int ordinal, struct device *device);
/* Makes the primary context current on this thread. It is retained once and for good: its last
 * release would reset the device, and the next call would pay for starting it again. */
tumble_status device_enter(struct device *device);

#endif
