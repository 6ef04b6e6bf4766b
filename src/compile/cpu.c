#include "compile/cpu.h"

#include <string.h>
#include <sys/utsname.h>

#include "compile/cache.h"
#include "compile/compiler.h"
#include "compile/source.h"

#define EXACT_FLAGS                                                                \
    "-O2", "-fno-fast-math", "-ffp-contract=off", "-fno-math-errno", "-Wno-psabi", \
        "-Werror=return-type"

/* Dual numbers take C++, but nothing of its library. */
static const char *const as_c[] = {"-std=c11", "-Werror=implicit-function-declaration", NULL};
static const char *const as_cpp[] = {"-x", "c++", "-std=gnu++17", "-nostdinc++", "-fno-exceptions",
                                     NULL};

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

enum isa chosen_isa(const tumble_options *options) {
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

static tumble_status build_nothing(const void *context, struct text *object) {
    (void)context, (void)object;
    return fail(TUMBLE_UNAVAILABLE, "the kernel is not in the cache");
}

static bool is_cpp(const struct plan *plan, enum kernel_kind kind) {
    return kind == STEP_KERNEL && plan->coordinates;
}

/* `build` is called if the cache does not have the kernel. */
static tumble_status find_kernel(const struct plan *plan, enum kernel_kind kind,
                                 const tumble_options *options, struct kernel *kernel,
                                 tumble_status (*build)(const void *, struct text *)) {
    struct text *source = &kernel->source;
    tumble_facts *about = &kernel->about;
    const enum isa isa = chosen_isa(options);
    const struct target *target =
        options->backend == BACKEND_REFERENCE ? &scalar_target : &vector_targets[isa];
    const char *flags[COUNT(as_cpp) + COUNT(target->flags)];
    const char **next = flags;
    for (const char *const *flag = is_cpp(plan, kind) ? as_cpp : as_c; *flag; flag++) {
        *next++ = *flag;
    }
    memcpy(next, target->flags, sizeof target->flags);
    struct request request = {.flags = flags, .source = source};
    TRY(compiler_find(&request.compiler));
    text_printf(source, "#define %s\n", target->defines);
    kernel_source(plan, kind, target->backend, source);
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
    const struct cache_request wanted = {&recipe, request.flags, source, build, &request};
    const tumble_status status = cache_fetch_or_build(&wanted, options, &kernel->binary, about);
    text_free(&recipe);
    return status;
}

static bool takes_language(const struct compiler *compiler, const char *const *language) {
    struct text source = {0};
    struct text object = {0};
    text_printf(&source, "int nothing;\n");
    const bool takes = compiler_run(compiler, language, &source, &object) == TUMBLE_OK;
    text_free(&source);
    text_free(&object);
    return takes;
}

/* Of a kernel in C++ that was not built: says so if no compiler here takes that language. */
static tumble_status blame_language(tumble_status status) {
    char cause[MESSAGE_SIZE];
    struct compiler compiler;
    snprintf(cause, sizeof cause, "%s", tumble_error());
    if (compiler_find(&compiler) != TUMBLE_OK) {
        return fail(status, "%s; for chaos and orbits it must compile C++ too, so gcc needs g++",
                    cause);
    }
    if (!takes_language(&compiler, as_cpp) && takes_language(&compiler, as_c)) {
        return fail(TUMBLE_UNAVAILABLE,
                    "chaos and orbits need a C++ compiler, and %s compiles only C; install g++ or "
                    "clang, or name one in TUMBLE_CC",
                    compiler.program.text);
    }
    return fail(status, "%s", cause);
}

tumble_status cpu_compile(const struct plan *plan, enum kernel_kind kind,
                          const tumble_options *options, struct kernel *kernel) {
    const tumble_status status = find_kernel(plan, kind, options, kernel, build_object);
    const bool is_unbuilt = status == TUMBLE_FAILED || status == TUMBLE_UNAVAILABLE;
    return blame_compilation(
        plan, kind, is_unbuilt && is_cpp(plan, STEP_KERNEL) ? blame_language(status) : status);
}

bool cpu_is_cached(const struct plan *plan, enum kernel_kind kind, const tumble_options *options) {
    struct kernel kernel = {0};
    const bool is_cached = find_kernel(plan, kind, options, &kernel, build_nothing) == TUMBLE_OK;
    free_kernels(&kernel, 1);
    return is_cached;
}
