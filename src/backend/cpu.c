#include "backend/cpu.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "backend/cache.h"
#include "backend/compiler.h"
#include "backend/host.h"
#include "backend/source.h"

struct cpu_engine {
    struct host_engine host;
    void *library;
    int image; /* the memory file that it was loaded from */
};

#define EXACT_FLAGS                                                                            \
    "-std=c11", "-O2", "-fno-fast-math", "-ffp-contract=off", "-fno-math-errno", "-Wno-psabi", \
        "-Werror=implicit-function-declaration", "-Werror=return-type"

struct target {
    const char *backend; /* also the name of its source */
    const char *defines;
    const char *flags[16];
};

static const struct target vector_targets[] = {
    [ISA_AVX512] = {"cpu", "KERNEL_AVX512", {EXACT_FLAGS, "-mavx512f", "-mavx512dq", "-mfma"}},
    [ISA_AVX2] = {"cpu", "KERNEL_AVX2", {EXACT_FLAGS, "-mavx2", "-mfma"}},
    [ISA_PORTABLE] = {"cpu", "KERNEL_PORTABLE", {EXACT_FLAGS}}};

/* The reference, for a study with a user's C. */
static const struct target scalar_target = {
    "reference", "KERNEL_GRADIENT_CHECK\n#define KERNEL_NAME tumble_kernel", {EXACT_FLAGS}};

bool isa_runs_here(enum isa isa) {
#ifdef __x86_64__
    if (isa == ISA_AVX512) {
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
    }
    if (isa == ISA_AVX2) {
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    }
#endif
    return isa == ISA_PORTABLE;
}

static enum isa chosen_isa(const tumble_options *options) {
    if (options->isa != ISA_AUTO) {
        return options->isa;
    }
    return isa_runs_here(ISA_AVX512) ? ISA_AVX512
           : isa_runs_here(ISA_AVX2) ? ISA_AVX2
                                     : ISA_PORTABLE;
}

struct request {
    struct compiler compiler;
    const char *const *flags;
    const struct text *source;
};

static tumble_status build_object(const void *context, struct text *object) {
    const struct request *request = context;
    return compiler_run(&request->compiler, request->flags, request->source, object);
}

tumble_status cpu_compile(const struct plan *plan, const tumble_options *options,
                          struct text *source, struct text *object, tumble_facts *about) {
    const enum isa isa = chosen_isa(options);
    const struct target *target =
        options->backend == BACKEND_REFERENCE ? &scalar_target : &vector_targets[isa];
    struct request request = {.flags = target->flags, .source = source};
    TRY(compiler_find(&request.compiler));
    text_printf(source, "#define %s\n", target->defines);
    kernel_source(plan, target->backend, source);
    TRY(text_status(source));

    struct text recipe = {0};
    struct utsname system = {0};
    uname(&system);
    text_printf(&recipe, "%s\n", system.machine);
    compiler_identity(&request.compiler, &recipe);
    facts_text(about, "provenance", "backend", "%s", target->backend);
    if (target != &scalar_target) {
        facts_text(about, "provenance", "isa", "%s", isa_names[isa]);
    }
    facts_text(about, "provenance", "compiler", "%s", request.compiler.program.text);
    const struct cache_request wanted = {&recipe, request.flags, source, build_object, &request};
    const tumble_status status = cache_fetch_or_build(&wanted, options, object, about);
    text_free(&recipe);
    return blame_compilation(plan, status);
}

/* Loads from memory: the bytes that passed the checksum are the ones that run, and the cache may
 * be on a file system that executes nothing. The file stays open so that its name stays unique. */
static tumble_status load(struct cpu_engine *cpu, const struct text *object,
                          const struct host_kernel **kernel) {
    cpu->image = memfd_create("tumble-kernel", MFD_CLOEXEC);
    if (cpu->image < 0 || !write_all(cpu->image, object->data, object->size)) {
        return fail(TUMBLE_FAILED, "cannot load the kernel: %s", strerror(errno));
    }
    cpu->library = dlopen(make_path("/proc/self/fd/%d", cpu->image).text, RTLD_NOW | RTLD_LOCAL);
    *kernel = cpu->library ? dlsym(cpu->library, "tumble_kernel") : NULL;
    return *kernel ? TUMBLE_OK
                   : fail(TUMBLE_FAILED, "cannot load the kernel%s: %s", memory_limit_note(),
                          dlerror());
}

static tumble_status cpu_close(struct engine *engine) {
    struct cpu_engine *cpu = (struct cpu_engine *)engine;
    if (cpu->library) {
        dlclose(cpu->library);
    }
    if (cpu->image >= 0) {
        close(cpu->image);
    }
    free(cpu);
    return TUMBLE_OK;
}

static tumble_status cpu_open(const struct plan *plan, const tumble_options *options,
                              struct engine **engine) {
    if (!isa_runs_here(chosen_isa(options))) {
        return fail(TUMBLE_UNAVAILABLE, "this processor has no %s", isa_names[options->isa]);
    }
    struct cpu_engine *cpu = calloc(1, sizeof *cpu);
    if (!cpu) {
        return out_of_memory();
    }
    cpu->image = -1;
    struct text source = {0};
    struct text object = {0};
    tumble_facts about = {0};
    const struct host_kernel *kernel = NULL;
    tumble_status status = cpu_compile(plan, options, &source, &object, &about);
    if (status == TUMBLE_OK) {
        status = load(cpu, &object, &kernel);
    }
    text_free(&source);
    text_free(&object);
    if (status != TUMBLE_OK) {
        facts_clear(&about);
        cpu_close(&cpu->host.engine);
        return status;
    }
    host_engine_init(&cpu->host, &cpu_backend, plan, options, kernel);
    facts_whole(&about, "provenance", "lanes", kernel->lanes);
    *engine = &cpu->host.engine;
    (*engine)->about = about;
    return TUMBLE_OK;
}

void *cpu_symbol(const struct engine *engine, const char *name) {
    return dlsym(((const struct cpu_engine *)engine)->library, name);
}

const struct backend cpu_backend = {cpu_open, cpu_close, HOST_OPERATIONS};
