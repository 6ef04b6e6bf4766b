/* Modules: PTX is translated to C, compiled and loaded. A cubin is a binary for no device here. */
#include <dlfcn.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

#include "standin.h"

enum { MAX_FUNCTIONS = 16, PATH_SIZE = 4200 };

struct CUmod_st {
    void *library;
    CUcontext context;
    struct CUfunc_st functions[MAX_FUNCTIONS];
    int count;
};

static bool succeeds(const char *const *words) {
    pid_t child = 0;
    int ending = 1;
    return posix_spawnp(&child, words[0], NULL, NULL, (char *const *)words, environ) == 0 &&
           waitpid(child, &ending, 0) == child && ending == 0;
}

static bool translate(const char *ptx, const char *object, bool contract) {
    char names[3][PATH_SIZE + 32];
    for (int i = 0; i < 3; i++) {
        snprintf(names[i], sizeof names[i], "%s.%d.%s", object, getpid(),
                 i == 0   ? "ptx"
                 : i == 1 ? "c"
                          : "tmp");
    }
    FILE *file = fopen(names[0], "w");
    if (!file) {
        return false;
    }
    fputs(ptx, file);
#ifdef __x86_64__
    const char *fused = __builtin_cpu_supports("fma") ? "-mfma" : "-w";
#else
    const char *fused = "-w";
#endif
    const char *translator = STANDIN_DIR "/ptx_to_c.py";
    const bool done =
        fclose(file) == 0 &&
        succeeds((const char *[]){"python3", translator, names[0], names[1], NULL}) &&
        succeeds((const char *[]){
            "gcc", contract ? "-O2" : "-Og", contract ? "-ffp-contract=fast" : "-ffp-contract=off",
            fused, "-w", "-fno-math-errno", "-fno-strict-aliasing", "-shared", "-fPIC", "-I",
            STANDIN_DIR, names[1], "-o", names[2], "-lm", NULL}) &&
        rename(names[2], object) == 0;
    unlink(names[0]);
    unlink(names[1]);
    return done;
}

static CUresult load(CUmodule *module, const char *image) {
    if (strncmp(image, "\177ELF", 4) == 0) {
        return CUDA_ERROR_NO_BINARY_FOR_GPU;
    }
    const char *target = strstr(image, ".target sm_");
    if (!target || strtol(target + strlen(".target sm_"), NULL, 10) > setting("STANDIN_ARCH", 80)) {
        return CUDA_ERROR_INVALID_PTX;
    }
    /* Translations are kept, for as long as the translator stays the same. */
    char object[PATH_SIZE];
    const bool contract = setting("STANDIN_CONTRACT", 0);
    snprintf(object, sizeof object, "%s/%016llx.so", TRANSLATIONS,
             (unsigned long long)XXH64(image, strlen(image), contract));
    mkdir(TRANSLATIONS, 0700);
    void *library = access(object, R_OK) == 0 || translate(image, object, contract)
                        ? dlopen(object, RTLD_NOW)
                        : NULL;
    if (!library) {
        return CUDA_ERROR_INVALID_PTX;
    }
    *module = calloc(1, sizeof **module);
    if (!*module) {
        abort();
    }
    **module = (struct CUmod_st){library, current_context()};
    counters.held++;
    return CUDA_SUCCESS;
}

static CUresult find(CUfunction *function, CUmodule module, const char *name) {
    const struct entry_point *entry = dlsym(module->library, name);
    if (!entry || module->count == MAX_FUNCTIONS) {
        return CUDA_ERROR_NOT_FOUND;
    }
    *function = &module->functions[module->count++];
    **function = (struct CUfunc_st){entry, module->context};
    return CUDA_SUCCESS;
}

static CUresult unload(CUmodule module) {
    if (module->context != current_context()) {
        return CUDA_ERROR_INVALID_HANDLE;
    }
    dlclose(module->library);
    free(module);
    counters.held--;
    return CUDA_SUCCESS;
}

CUresult cuModuleLoadData(CUmodule *module, const void *image) {
    CALL(NEEDS_CONTEXT, load(module, image));
}
CUresult cuModuleGetFunction(CUfunction *hfunc, CUmodule hmod, const char *name) {
    CALL(NEEDS_CONTEXT, find(hfunc, hmod, name));
}
CUresult cuModuleUnload(CUmodule hmod) { CALL(NEEDS_CONTEXT, unload(hmod)); }
