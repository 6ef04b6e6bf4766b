#include "backend/cpu.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "backend/host.h"
#include "base/file.h"
#include "compile/cpu.h"

struct cpu_engine {
    struct host_engine host;
    void *library;
    int image; /* the memory file that it was loaded from */
};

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
