#include "compile/cuda/nvrtc.h"

#include <dlfcn.h>
#include <nvrtc.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "compile/cache.h"
#include "compile/source.h"
#include "cuda/driver.h"
#include "cuda/toolkit.h"

// clang-format off
#define NVRTC_FUNCTIONS(F) \
    F(nvrtcVersion) F(nvrtcGetErrorString) F(nvrtcGetNumSupportedArchs) F(nvrtcGetSupportedArchs) \
    F(nvrtcCreateProgram) F(nvrtcCompileProgram) F(nvrtcDestroyProgram) \
    F(nvrtcGetProgramLogSize) F(nvrtcGetProgramLog) \
    F(nvrtcGetPTXSize) F(nvrtcGetPTX) F(nvrtcGetCUBINSize) F(nvrtcGetCUBIN)
// clang-format on

static struct { NVRTC_FUNCTIONS(FUNCTION_FIELD) } nvrtc;

static struct {
    int major, minor;
    int architectures[64], count;
    const char *path;
} found;

static tumble_status check(nvrtcResult result, const char *call) {
    return result == NVRTC_SUCCESS
               ? TUMBLE_OK
               : fail(TUMBLE_FAILED, "%s failed: %s", call, nvrtc.nvrtcGetErrorString(result));
}

#define NVRTC(function, ...) check(nvrtc.function(__VA_ARGS__), #function)

/* As 1204 for 12.4, or 0. */
static int version_of(void *library) {
    __typeof__(nvrtcVersion) *ask = NULL;
    int major = 0;
    int minor = 0;
    const bool bound = bind_functions(library, "NVRTC", (const char *const[]){"nvrtcVersion", NULL},
                                      &ask) == TUMBLE_OK;
    return bound && ask(&major, &minor) == NVRTC_SUCCESS ? 100 * major + minor : 0;
}

/* The newest of one major release, or NULL. */
static void *open_newest(int major) {
    glob_t paths = {0};
    void *newest = NULL;
    find_toolkit_library(make_path("libnvrtc.so.%d", major).text, &paths);
    for (size_t i = 0; i < paths.gl_pathc; i++) {
        void *library = dlopen(paths.gl_pathv[i], RTLD_NOW | RTLD_LOCAL);
        if (library && version_of(library) > (newest ? version_of(newest) : 0)) {
            void *older = newest;
            newest = library;
            library = older;
        }
        if (library) {
            dlclose(library);
        }
    }
    globfree(&paths);
    return newest;
}

/* One that is too new for the driver can still compile for another machine. */
static void *open_nvrtc(void) {
    const int runnable = newest_runnable_cuda();
    void *library = NULL;
    for (int major = runnable; !library && major >= OLDEST_CUDA; major--) {
        library = open_newest(major);
    }
    for (int major = NEWEST_CUDA; !library && major > runnable && major >= OLDEST_CUDA; major--) {
        library = open_newest(major);
    }
    return library;
}

static tumble_status load_nvrtc(void) {
    static const char *const names[] = {NVRTC_FUNCTIONS(FUNCTION_NAME) NULL};
    void *library = open_nvrtc();
    if (!library) {
        return fail(TUMBLE_UNAVAILABLE,
                    "no libnvrtc of CUDA %d or later was found%s; " INSTALL_ADVICE, OLDEST_CUDA,
                    memory_limit_note());
    }
    TRY(bind_functions(library, "NVRTC", names, &nvrtc));
    TRY(NVRTC(nvrtcVersion, &found.major, &found.minor));
    TRY(NVRTC(nvrtcGetNumSupportedArchs, &found.count));
    if (found.count > COUNT(found.architectures)) {
        return fail(TUMBLE_FAILED, "NVRTC lists too many architectures");
    }
    Dl_info where = {0};
    found.path = dladdr(dlsym(library, names[0]), &where) ? where.dli_fname : "";
    /* NVRTC opens this by its bare name, which works only if it is loaded or on the loader's path.
     */
    const char *slash = strrchr(found.path, '/');
    dlopen(make_path("%.*slibnvrtc-builtins.so.%d.%d", slash ? (int)(slash + 1 - found.path) : 0,
                     found.path, found.major, found.minor)
               .text,
           RTLD_NOW | RTLD_LOCAL);
    return NVRTC(nvrtcGetSupportedArchs, found.architectures);
}

tumble_status nvrtc_start(void) {
    static struct loaded loaded = {PTHREAD_MUTEX_INITIALIZER};
    return load_once(&loaded, load_nvrtc);
}

tumble_status nvrtc_check_driver(void) {
    int version = 0;
    TRY(CU(cuDriverGetVersion, &version));
    if (version / 1000 >= found.major) {
        return TUMBLE_OK;
    }
    set_error(
        "the NVIDIA driver is for CUDA %d.%d, and too old for NVRTC %d.%d; upgrade the driver",
        version / 1000, version % 1000 / 10, found.major, found.minor);
    if (version / 1000 >= OLDEST_CUDA) {
        set_error("%s, or install NVRTC %d, as by `pip install nvidia-cuda-nvrtc-cu%d`",
                  tumble_error(), version / 1000, version / 1000);
    }
    return TUMBLE_UNAVAILABLE;
}

int nvrtc_architecture_for(int architecture) {
    int best = 0;
    for (int i = 0; i < found.count; i++) {
        best = found.architectures[i] <= architecture && found.architectures[i] > best
                   ? found.architectures[i]
                   : best;
    }
    return best;
}

static tumble_status check_architecture(int architecture) {
    if (nvrtc_architecture_for(architecture) == architecture) {
        return TUMBLE_OK;
    }
    set_error("NVRTC %d.%d cannot compile for sm_%d; choose from", found.major, found.minor,
              architecture);
    for (int i = 0; i < found.count; i++) {
        set_error("%s%s sm_%d", tumble_error(), i ? "," : "", found.architectures[i]);
    }
    return TUMBLE_BAD_INPUT;
}

/* Adds one of the program's products. The size of a text counts its NUL. */
static tumble_status add_product(nvrtcProgram program, __typeof__(nvrtcGetPTXSize) *measure,
                                 __typeof__(nvrtcGetPTX) *get, struct text *bundle) {
    size_t size = 0;
    TRY(check(measure(program, &size), "NVRTC"));
    char *bytes = calloc(size + 1, 1);
    const tumble_status status = bytes ? check(get(program, bytes), "NVRTC") : out_of_memory();
    if (status == TUMBLE_OK) {
        text_add(bundle, bytes, get == nvrtc.nvrtcGetCUBIN ? size : strlen(bytes) + 1);
    }
    free(bytes);
    return status == TUMBLE_OK ? text_status(bundle) : status;
}

/* The bundle is the log, the PTX and the cubin. */
static tumble_status build_program(nvrtcProgram program, const char *const *flags, int count,
                                   struct text *bundle) {
    const nvrtcResult compiled = nvrtc.nvrtcCompileProgram(program, count, flags);
    TRY(add_product(program, nvrtc.nvrtcGetProgramLogSize, nvrtc.nvrtcGetProgramLog, bundle));
    if (compiled != NVRTC_SUCCESS) {
        return fail(TUMBLE_FAILED, "NVRTC failed to compile the kernel (%s):\n%.3000s",
                    nvrtc.nvrtcGetErrorString(compiled), text_string(bundle));
    }
    TRY(add_product(program, nvrtc.nvrtcGetPTXSize, nvrtc.nvrtcGetPTX, bundle));
    return add_product(program, nvrtc.nvrtcGetCUBINSize, nvrtc.nvrtcGetCUBIN, bundle);
}

struct request {
    const struct text *source;
    const char *flags[12];
    int count;
    bool holds_registers;
};

/* The largest number that stands before `words` in the assembler's log, or -1. */
static long most_before(const char *log, const char *words) {
    long most = -1;
    for (const char *at = strstr(log, words); at; at = strstr(at + 1, words)) {
        const char *digits = at;
        while (digits > log && digits[-1] >= '0' && digits[-1] <= '9') {
            digits--;
        }
        const long number = digits < at ? strtol(digits, NULL, 10) : -1;
        most = number > most ? number : most;
    }
    return most;
}

static tumble_status build_with(const struct text *source, const char *const *flags, int count,
                                struct text *bundle) {
    nvrtcProgram program = NULL;
    TRY(NVRTC(nvrtcCreateProgram, &program, source->data, "kernel.cu", 0, NULL, NULL));
    const tumble_status status = build_program(program, flags, count, bundle);
    const nvrtcResult destroyed = nvrtc.nvrtcDestroyProgram(&program);
    return status == TUMBLE_OK ? check(destroyed, "nvrtcDestroyProgram") : status;
}

/* The last flag holds a thread to 128 registers, so that 16 warps fit a multiprocessor. It is worth
 * a second compilation for a kernel that takes a few more, unless that then spills more than what
 * the rare call of a search within a step sets aside. */
static tumble_status build_bundle(const void *context, struct text *bundle) {
    enum { WANTED = 128, WITHIN_REACH = 170, MOST_SPILLED = 96 };
    const struct request *request = context;
    TRY(build_with(request->source, request->flags, request->count - 1, bundle));
    const long registers = most_before(bundle->data, " registers");
    if (!request->holds_registers || registers <= WANTED || registers > WITHIN_REACH) {
        return TUMBLE_OK;
    }
    struct text held = {0};
    const tumble_status status = build_with(request->source, request->flags, request->count, &held);
    if (status == TUMBLE_OK && most_before(held.data, " bytes spill stores") <= MOST_SPILLED) {
        text_free(bundle);
        *bundle = held;
    } else {
        text_free(&held);
    }
    return status;
}

static tumble_status unpack(const struct text *bundle, struct kernel *kernel, tumble_facts *about) {
    const char *log = bundle->data;
    const char *ptx = log + strlen(log) + 1;
    const char *cubin = ptx + strlen(ptx) + 1;
    text_add(&kernel->ptx, ptx, strlen(ptx));
    text_add(&kernel->binary, cubin, bundle->size - (size_t)(cubin - log));
    facts_whole(about, "provenance", "registers", most_before(log, " registers"));
    facts_whole(about, "provenance", "spill_store_bytes", most_before(log, " bytes spill stores"));
    facts_whole(about, "provenance", "spill_load_bytes", most_before(log, " bytes spill loads"));
    facts_whole(about, "provenance", "stack_bytes", most_before(log, " bytes stack frame"));
    TRY(text_status(&kernel->ptx));
    return text_status(&kernel->binary);
}

static tumble_status first_architecture(int *architecture) {
    struct device device;
    int devices = 0;
    if (driver_start(&devices) != TUMBLE_OK) {
        return fail(TUMBLE_UNAVAILABLE, "%s; name an architecture, as in --arch sm_90",
                    tumble_error());
    }
    TRY(device_describe(0, &device));
    const int known = nvrtc_architecture_for(device.architecture);
    *architecture = known ? known : device.architecture;
    return TUMBLE_OK;
}

tumble_status cuda_compile(const struct plan *plan, enum kernel_kind kind,
                           const tumble_options *options, struct kernel *kernel) {
    tumble_facts *about = &kernel->about;
    int architecture = options->architecture;
    TRY(nvrtc_start());
    if (architecture == 0) {
        TRY(first_architecture(&architecture));
    }
    TRY(check_architecture(architecture));
    kernel_source(plan, kind, "cuda", &kernel->source);
    TRY(text_status(&kernel->source));

    const path_text target = make_path("--gpu-architecture=sm_%d", architecture);
    struct request request = {&kernel->source,
                              {target.text, "--std=c++20", "--fmad=false", "--ftz=false",
                               "--prec-div=true", "--prec-sqrt=true", "--ptxas-options=-v"},
                              7,
                              kind == STEP_KERNEL};
    if (100 * found.major + found.minor >= 1209) {
        request.flags[request.count++] = "--no-cache"; /* NVRTC's own would start the driver */
    }
    request.flags[request.count++] = "--maxrregcount=128";
    struct text recipe = {0};
    struct text bundle = {0};
    add_file_identity(found.path, &recipe);
    facts_text(about, "provenance", "backend", "cuda");
    facts_text(about, "provenance", "arch", "sm_%d", architecture);
    facts_text(about, "provenance", "compiler", "NVRTC %d.%d", found.major, found.minor);
    const struct cache_request wanted = {&recipe, request.flags, &kernel->source, build_bundle,
                                         &request};
    tumble_status status =
        blame_compilation(plan, kind, cache_fetch_or_build(&wanted, options, &bundle, about));
    if (status == TUMBLE_OK) {
        status = unpack(&bundle, kernel, about);
    }
    text_free(&recipe);
    text_free(&bundle);
    return status;
}

/* A cubin loads on any driver of the toolkit's major release. PTX needs a driver as new as the
 * toolkit, but also suits a device that the toolkit does not know. */
tumble_status load_module(const struct kernel *kernel, CUmodule *out) {
    CUmodule module = NULL;
    CUresult loaded = driver.cuModuleLoadData(&module, kernel->binary.data);
    if (loaded == CUDA_ERROR_NO_BINARY_FOR_GPU || loaded == CUDA_ERROR_INVALID_IMAGE) {
        loaded = driver.cuModuleLoadData(&module, kernel->ptx.data);
    }
    if (loaded == CUDA_ERROR_UNSUPPORTED_PTX_VERSION) {
        return fail(TUMBLE_UNAVAILABLE,
                    "the NVIDIA driver is older than the CUDA toolkit; upgrade the driver");
    }
    TRY(driver_check(loaded, "cuModuleLoadData"));
    *out = module;
    return TUMBLE_OK;
}

tumble_status cuda_devices(int *count) {
    TRY(driver_start(count));
    TRY(nvrtc_start());
    return nvrtc_check_driver();
}
