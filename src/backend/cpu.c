#include "backend/cpu.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "backend/host.h"
#include "base/file.h"
#include "base/fork.h"
#include "compile/cpu.h"

struct loaded_kernel {
    void *library;
    int image; /* the memory file that it was loaded from, or -1 */
};

struct cpu_engine {
    struct host_engine host;
    struct loaded_kernel loaded[2];
};

/* Loads from memory: the bytes that passed the checksum are the ones that run, and the cache may
 * be on a file system that executes nothing. The file stays open so that its name stays unique. */
static tumble_status load(struct loaded_kernel *loaded, const char *name, const struct text *object,
                          const struct host_kernel **kernel) {
    DELAYS_FORKS;
    loaded->image = memfd_create(name, MFD_CLOEXEC);
    if (loaded->image < 0 || !write_all(loaded->image, object->data, object->size)) {
        return fail(TUMBLE_FAILED, "cannot load the kernel: %s", strerror(errno));
    }
    loaded->library =
        dlopen(make_path("/proc/self/fd/%d", loaded->image).text, RTLD_NOW | RTLD_LOCAL);
    *kernel = loaded->library ? dlsym(loaded->library, "tumble_kernel") : NULL;
    return *kernel ? TUMBLE_OK
                   : fail(TUMBLE_FAILED, "cannot load the kernel%s: %s", memory_limit_note(),
                          dlerror());
}

static tumble_status cpu_close(struct engine *engine) {
    DELAYS_FORKS;
    struct cpu_engine *cpu = (struct cpu_engine *)engine;
    for (int kind = 0; kind < COUNT(cpu->loaded); kind++) {
        if (cpu->loaded[kind].library) {
            dlclose(cpu->loaded[kind].library);
        }
        if (cpu->loaded[kind].image >= 0) {
            close(cpu->loaded[kind].image);
        }
    }
    free(cpu);
    return TUMBLE_OK;
}

/* For a user's C on the reference back end, only the step kernel is compiled. */
static tumble_status compile_and_load(struct cpu_engine *cpu, const struct plan *plan,
                                      const tumble_options *options, tumble_facts *about) {
    const struct host_kernel **tables[] = {&cpu->host.steps, &cpu->host.rows};
    const char *const names[] = {"tumble-kernel", "tumble-kernel-rows"}; /* as a profiler shows */
    const int count = options->backend == BACKEND_REFERENCE ? 1 : 2;
    struct kernel kernels[2] = {0};
    cpu->host.rows = built_in_rows();
    tumble_status status = compile_kernels(cpu_compile, plan, options, count, kernels, about);
    for (int kind = 0; status == TUMBLE_OK && kind < count; kind++) {
        status = load(&cpu->loaded[kind], names[kind], &kernels[kind].binary, tables[kind]);
    }
    free_kernels(kernels, count);
    return status;
}

static tumble_status cpu_open(const struct plan *plan, const tumble_options *options,
                              const struct workload *workload, struct engine **engine) {
    if (!isa_runs_here(chosen_isa(options))) {
        return fail(TUMBLE_UNAVAILABLE, "this processor has no %s", isa_names[options->isa]);
    }
    struct cpu_engine *cpu = calloc(1, sizeof *cpu);
    if (!cpu) {
        return out_of_memory();
    }
    cpu->loaded[STEP_KERNEL].image = cpu->loaded[ROW_KERNEL].image = -1;
    tumble_facts about = {0};
    const tumble_status status = compile_and_load(cpu, plan, options, &about);
    if (status != TUMBLE_OK) {
        facts_clear(&about);
        cpu_close(&cpu->host.engine);
        return status;
    }
    host_engine_init(&cpu->host, &cpu_backend, plan, options, workload);
    *engine = &cpu->host.engine;
    facts_whole(&about, "provenance", "lanes", (*engine)->lanes);
    (*engine)->about = about;
    return TUMBLE_OK;
}

void *cpu_symbol(const struct engine *engine, const char *name) {
    return dlsym(((const struct cpu_engine *)engine)->loaded[STEP_KERNEL].library, name);
}

const struct backend cpu_backend = {cpu_open, cpu_close, HOST_OPERATIONS};
