#include "cuda/driver.h"

#include <dlfcn.h>

#include "base/fork.h"
#include "base/options.h"

struct driver driver;

static _Thread_local CUresult last_failure;

tumble_status driver_check(CUresult result, const char *call) {
    if (result == CUDA_SUCCESS) {
        return TUMBLE_OK;
    }
    const char *name = NULL;
    const char *meaning = NULL;
    last_failure = result;
    if (driver.cuGetErrorName(result, &name) != CUDA_SUCCESS ||
        driver.cuGetErrorString(result, &meaning) != CUDA_SUCCESS) {
        return fail(TUMBLE_FAILED, "CUDA's %s failed with error %d", call, (int)result);
    }
    return fail(TUMBLE_FAILED, "CUDA's %s failed: %s (%s)", call, meaning, name);
}

bool driver_was_out_of_memory(void) { return last_failure == CUDA_ERROR_OUT_OF_MEMORY; }

void driver_tidy(tumble_status *status, CUresult result, const char *call) {
    if (*status == TUMBLE_OK) {
        *status = driver_check(result, call);
    }
}

static tumble_status load_driver(void) {
    static const char *const names[] = {DRIVER_FUNCTIONS(FUNCTION_NAME) NULL};
    /* Plain libcuda.so may be the toolkit's stub. */
    void *library = dlopen("libcuda.so.1", RTLD_NOW | RTLD_LOCAL);
    if (!library) {
        return fail(TUMBLE_UNAVAILABLE, "no NVIDIA driver was found (libcuda.so.1)%s",
                    *memory_limit_note() ? ", or it does not fit in the memory" : "");
    }
    return bind_functions(library, "the NVIDIA driver", names, &driver);
}

static struct loaded loaded = {PTHREAD_MUTEX_INITIALIZER};

int driver_version(void) {
    int version = 0;
    return load_once(&loaded, load_driver) == TUMBLE_OK &&
                   CU(cuDriverGetVersion, &version) == TUMBLE_OK
               ? version
               : 0;
}

tumble_status driver_start(int *devices) {
    *devices = 0;
    TRY(load_once(&loaded, load_driver));
    const CUresult started = driver.cuInit(0);
    if (started != CUDA_ERROR_NO_DEVICE && (driver_check(started, "cuInit") != TUMBLE_OK ||
                                            CU(cuDeviceGetCount, devices) != TUMBLE_OK)) {
        return fail(TUMBLE_UNAVAILABLE, "the NVIDIA driver does not start: %s", tumble_error());
    }
    return *devices > 0 ? TUMBLE_OK : fail(TUMBLE_UNAVAILABLE, "the NVIDIA driver finds no device");
}

tumble_status device_describe(int ordinal, struct device *device) {
    int major = 0;
    int minor = 0;
    *device = (struct device){.ordinal = ordinal};
    TRY(CU(cuDeviceGet, &device->handle, ordinal));
    TRY(CU(cuDeviceGetName, device->name, (int)sizeof device->name, device->handle));
    TRY(CU(cuDeviceGetAttribute, &major, CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR,
           device->handle));
    TRY(CU(cuDeviceGetAttribute, &minor, CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR,
           device->handle));
    device->architecture = 10 * major + minor;
    return CU(cuDeviceGetAttribute, &device->multiprocessors,
              CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT, device->handle);
}

tumble_status device_enter(struct device *device) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static CUcontext contexts[MAX_DEVICES];
    if (device->ordinal >= MAX_DEVICES) {
        return fail(TUMBLE_UNAVAILABLE, "only the first %d devices can be used", MAX_DEVICES);
    }
    DELAYS_FORKS;
    pthread_mutex_lock(&lock);
    CUcontext context = contexts[device->ordinal];
    const tumble_status status =
        context ? TUMBLE_OK : CU(cuDevicePrimaryCtxRetain, &context, device->handle);
    device->context = contexts[device->ordinal] = status == TUMBLE_OK ? context : NULL;
    pthread_mutex_unlock(&lock);
    return status == TUMBLE_OK ? CU(cuCtxSetCurrent, context) : status;
}
