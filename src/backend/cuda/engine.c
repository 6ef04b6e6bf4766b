#include "backend/cuda/engine.h"

#include <math.h>
#include <stdlib.h>

#include "backend/estimate.h"
#include "compile/cuda/nvrtc.h"

/* A batch fills the device if it can, within these bytes. */
enum { THREADS_A_MULTIPROCESSOR = 1024, MOST_BYTES = 512 << 20 };

static tumble_status add_rates(const struct plan *plan, int ordinal, struct gpu_rates *rates) {
    struct device device;
    int kilohertz = 0;
    int ratio = 0;
    TRY(device_describe(ordinal, &device));
    TRY(CU(cuDeviceGetAttribute, &kilohertz, CU_DEVICE_ATTRIBUTE_CLOCK_RATE, device.handle));
    TRY(CU(cuDeviceGetAttribute, &ratio, CU_DEVICE_ATTRIBUTE_SINGLE_TO_DOUBLE_PRECISION_PERF_RATIO,
           device.handle));
    const double single_lanes = device.architecture <= 80 ? 64 : 128; /* of a multiprocessor */
    const double clock = 1e3 * kilohertz;
    rates->operations +=
        device.multiprocessors * clock * single_lanes / (plan->single ? 1 : fmax(ratio, 1));
    rates->clock = fmin(rates->clock, clock);
    rates->members += (double)device.multiprocessors * THREADS_A_MULTIPROCESSOR;
    return TUMBLE_OK;
}

/* The ranks on one machine share its devices. */
tumble_status cuda_rates(const struct plan *plan, const tumble_options *options,
                         struct gpu_rates *rates) {
    int devices = 0;
    *rates = (struct gpu_rates){.clock = INFINITY};
    TRY(cuda_devices(&devices));
    const int ranks = options->ranks.local_size;
    tumble_status status = TUMBLE_OK;
    for (int ordinal = 0; ordinal < devices; ordinal++) {
        if (ranks == 0 || ordinal == options->ranks.local_rank % devices) {
            status = add_rates(plan, ordinal, rates);
        }
    }
    rates->operations /= ranks > devices ? (double)ranks / devices : 1;
    return rates->operations > 0 ? TUMBLE_OK : status;
}

#define ENTRY_NAME(name) "tumble_" #name,

static tumble_status load_entries(struct gpu *gpu, const struct kernel *kernels, int count) {
    static const char *const names[ENTRIES] = {STEP_ENTRIES(ENTRY_NAME) ROW_ENTRIES(ENTRY_NAME)};
    TRY(device_enter(&gpu->device));
    for (int kind = 0; kind < count; kind++) {
        TRY(load_module(&kernels[kind], &gpu->modules[kind]));
    }
    for (int i = 0; i < ENTRIES; i++) {
        TRY(CU(cuModuleGetFunction, &gpu->entries[i],
               gpu->modules[i < FIRST_ROW_ENTRY ? STEP_KERNEL : ROW_KERNEL], names[i]));
    }
    if (count > REDUCE_KERNEL) {
        TRY(CU(cuModuleGetFunction, &gpu->bound, gpu->modules[REDUCE_KERNEL], "tumble_bound"));
        TRY(CU(cuModuleGetFunction, &gpu->reduce, gpu->modules[REDUCE_KERNEL], "tumble_reduce"));
    }
    return TUMBLE_OK;
}

static tumble_status size_batches(struct gpu *gpu, const struct plan *plan) {
    size_t free_bytes = 0;
    size_t total_bytes = 0;
    TRY(CU(cuMemGetInfo, &free_bytes, &total_bytes));
    const size_t share = free_bytes / 5 * 4 / WORKERS_A_DEVICE;
    struct batch batch = {.slots = cuda_slots(plan)};
    const size_t fixed = batch_lay_out(plan, 0, true, &batch);
    batch.capacity = TILE;
    const size_t room = share < MOST_BYTES ? share : MOST_BYTES;
    const size_t fitting =
        (room > fixed ? room - fixed : 0) / (batch_lay_out(plan, 0, true, &batch) - fixed) * TILE;
    const size_t filling = (size_t)gpu->device.multiprocessors * THREADS_A_MULTIPROCESSOR;
    gpu->batch_members = fitting < TILE ? TILE : (int)(fitting < filling ? fitting : filling);
    return TUMBLE_OK;
}

static tumble_status open_gpu(struct gpu *gpu, int ordinal, const struct plan *plan,
                              const tumble_options *options, const struct workload *workload,
                              tumble_facts *about) {
    TRY(device_describe(ordinal, &gpu->device));
    const int architecture = nvrtc_architecture_for(gpu->device.architecture);
    if (architecture == 0) {
        return fail(TUMBLE_UNAVAILABLE, "%s is sm_%d, which is too old for this CUDA toolkit",
                    gpu->device.name, gpu->device.architecture);
    }
    tumble_options for_device = *options;
    for_device.architecture = architecture;
    struct kernel kernels[DENSE_KERNEL] = {0};
    const int count = workload->reduces ? REDUCE_KERNEL + 1 : ROW_KERNEL + 1;
    tumble_status status = compile_kernels(cuda_compile, plan, &for_device, count, kernels, about);
    if (status == TUMBLE_OK) {
        status = load_entries(gpu, kernels, count);
    }
    free_kernels(kernels, count);
    return status == TUMBLE_OK ? size_batches(gpu, plan) : status;
}

static void close_gpu(struct gpu *gpu, tumble_status *status) {
    for (int kind = 0; kind < COUNT(gpu->modules) && gpu->modules[kind]; kind++) {
        CU_TIDY(status, cuCtxSetCurrent, gpu->device.context);
        CU_TIDY(status, cuModuleUnload, gpu->modules[kind]);
    }
    *gpu = (struct gpu){0};
}

/* The calling thread gets its own context back, since the program may use CUDA too. */
static tumble_status cuda_close(struct engine *engine) {
    struct cuda_engine *cuda = (struct cuda_engine *)engine;
    CUcontext callers = NULL;
    tumble_status status = CU(cuCtxGetCurrent, &callers);
    for (int i = 0; i < cuda->count; i++) {
        close_gpu(&cuda->gpus[i], &status);
    }
    CU_TIDY(&status, cuCtxSetCurrent, callers);
    free(cuda);
    return status;
}

/* One device that cannot be used, a display's for instance, does not rule out the others. */
static tumble_status open_gpus(struct cuda_engine *cuda, int first, int end,
                               const tumble_options *options, const struct workload *workload) {
    tumble_status status = TUMBLE_OK;
    for (int ordinal = first; ordinal < end && cuda->count < MAX_DEVICES; ordinal++) {
        struct gpu *gpu = &cuda->gpus[cuda->count];
        status = open_gpu(gpu, ordinal, cuda->engine.plan, options, workload, &cuda->engine.about);
        if (status == TUMBLE_OK) {
            cuda->count++;
            continue;
        }
        close_gpu(gpu, &status);
        if (end - first > 1) {
            notify(options, "leaving out CUDA device %d: %s", ordinal, tumble_error());
        }
    }
    return cuda->count > 0 ? TUMBLE_OK : status;
}

static tumble_status describe(struct cuda_engine *cuda) {
    struct engine *engine = &cuda->engine;
    struct text names = {0};
    int version = 0;
    TRY(CU(cuDriverGetVersion, &version));
    for (int i = 0; i < cuda->count; i++) {
        const struct gpu *gpu = &cuda->gpus[i];
        text_printf(&names, "%s%s", i ? ", " : "", gpu->device.name);
        engine->batch_members =
            gpu->batch_members > engine->batch_members ? gpu->batch_members : engine->batch_members;
    }
    engine->dense_device = cuda->gpus[0].device.ordinal + 1;
    engine->workers = WORKERS_A_DEVICE * cuda->count;
    facts_text(&engine->about, "provenance", "device", "%s", text_string(&names));
    facts_text(&engine->about, "provenance", "driver", "CUDA %d.%d", version / 1000,
               version % 1000 / 10);
    text_free(&names);
    return TUMBLE_OK;
}

static tumble_status cuda_open(const struct plan *plan, const tumble_options *options,
                               const struct workload *workload, struct engine **engine) {
    int first = 0;
    int end = 0;
    CUcontext callers = NULL;
    TRY(cuda_device_range(options, &first, &end));
    TRY(CU(cuCtxGetCurrent, &callers));
    struct cuda_engine *cuda = calloc(1, sizeof *cuda);
    if (!cuda) {
        return out_of_memory();
    }
    cuda->engine = (struct engine){.backend = &cuda_backend,
                                   .plan = plan,
                                   .dense = &cuda_dense,
                                   .lanes = TILE,
                                   .batches_each = 1};
    tumble_status status = open_gpus(cuda, first, end, options, workload);
    CU_TIDY(&status, cuCtxSetCurrent, callers);
    if (status == TUMBLE_OK) {
        status = describe(cuda);
    }
    if (status != TUMBLE_OK) {
        for (int i = 0; i < cuda->count; i++) {
            close_gpu(&cuda->gpus[i], &status);
        }
        facts_clear(&cuda->engine.about);
        free(cuda);
        return status;
    }
    *engine = &cuda->engine;
    return TUMBLE_OK;
}

const struct backend cuda_backend = {cuda_open,   cuda_close,  cuda_acquire, cuda_release,
                                     cuda_launch, cuda_send,   cuda_fetch,   cuda_wait,
                                     cuda_reduce, cuda_collect};
