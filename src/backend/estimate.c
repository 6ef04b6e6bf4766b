#include "backend/estimate.h"

#include <math.h>

#include "base/helpers.h"
#include "compile/compiler.h"
#include "compile/cpu.h"

/* A core's vector instructions a second, and one thread's rate of writing a result. */
static const double CORE_RATE = 4e9, WRITTEN_BYTES = 1e9;

/* A GPU: to make a context and load its libraries; a launch and the wait for it; and the bus. */
static const double CONTEXT_SECONDS = 1.5, LAUNCH_SECONDS = 2e-5, BUS_BYTES = 1e10;
/* The share of its peak that a kernel reaches, and the cycles that one thread takes an operation.
 */
static const double GPU_EFFICIENCY = 0.6, THREAD_CYCLES = 8;

/* Of a section on a surface, whose crossings nobody can count beforehand. */
static const double STEPS_A_CROSSING = 100;

/* The reference back end's operations a second on one core. It interprets formulas. */
static const double REFERENCE_RATE = 2e8;

/* After those of docs/cuda.md. */
double step_operations(const struct plan *plan) {
    const double n = plan->dimension;
    const double stages = plan->tableau.stages;
    const double verlet_steps = stages > 0 ? stages * (plan->tableau.is_explicit ? 0.6 : 6)
                                : plan->method == METHOD_splitting ? plan->order * plan->order / 7.0
                                                                   : 1;
    const double verlet = n > 0 ? 60 * n * n * n
                                : (plan->vehicle ? 450 : 250) + 110 * plan->force_count +
                                      2 * (plan->programs[PROGRAM_ALL_FORCES].length +
                                           plan->programs[PROGRAM_RATES].length);
    const double measures =
        plan->gauges ? 150 * plan->gauges + 14 * plan->programs[PROGRAM_GAUGES].length : 0;
    return (verlet_steps * verlet * (1 + plan->path_is_quintic) + measures) *
           (IS_SHOT(plan) ? 3 * plan->coordinates
            : plan->chaos ? 3 * plan->tangents
                          : 1);
}

static double stored_bytes(const struct plan *plan, const struct workload *workload) {
    const double crossings =
        plan->section_senses ? workload->members * workload->steps / STEPS_A_CROSSING : 0;
    return workload->stored_bytes + crossings * plan->crossing_width * (double)sizeof(double);
}

double cpu_seconds(const struct plan *plan, const tumble_options *options,
                   const struct workload *workload) {
    static const double lanes[] = {[ISA_AVX512] = 8, [ISA_AVX2] = 4, [ISA_PORTABLE] = 2};
    const bool compiles = plan->dimension || compiler_find(&(struct compiler){0}) == TUMBLE_OK;
    const double width = compiles ? lanes[chosen_isa(options)] * (plan->single ? 2 : 1) : 0.5;
    const double members_at_once = fmin(workload->members, width * host_threads(options));
    const double stepping = workload->members / fmax(members_at_once, 0.5) * workload->steps *
                            step_operations(plan) / CORE_RATE;
    return fmax(stepping, stored_bytes(plan, workload) / WRITTEN_BYTES);
}

/* Fitted to clang 14 on kernels of up to 80,000 terms. Its time grows as the square of the longest
 * program, in which a result costs as much as 8 terms, and a measure's gauge as 500. */
static double kernel_seconds(const struct plan *plan, enum kernel_kind kind) {
    const bool is_step = kind == STEP_KERNEL;
    double terms = 0;
    for (int id = is_step ? 0 : PROGRAM_START; id < (is_step ? PROGRAM_START : PROGRAMS); id++) {
        terms = fmax(terms, plan->programs[id].length + 8.0 * plan->programs[id].result_count);
    }
    const double size = (terms + (is_step ? 500.0 * plan->gauges : 0)) / 1e4;
    return (is_step ? 0.9 : 0.4) + size * (0.9 + 0.6 * size);
}

double compile_seconds(const struct plan *plan, const tumble_options *options,
                       double worth_looking) {
    double seconds[2];
    for (enum kernel_kind kind = STEP_KERNEL; kind <= ROW_KERNEL; kind++) {
        seconds[kind] = kernel_seconds(plan, kind);
        if (seconds[kind] > worth_looking && (compiler_find(&(struct compiler){0}) != TUMBLE_OK ||
                                              cpu_is_cached(plan, kind, options))) {
            seconds[kind] = 0;
        }
    }
    return fmax(seconds[STEP_KERNEL], seconds[ROW_KERNEL]);
}

double reference_seconds(const struct plan *plan, const tumble_options *options,
                         const struct workload *workload) {
    enum { SEARCH_ROUNDS = 20 }; /* of Newton's method, each of which runs the whole workload */
    const struct program *programs = plan->programs;
    const double a_step = step_operations(plan) +
                          2.0 * (programs[PROGRAM_SECTION].length + programs[PROGRAM_STOPS].length +
                                 programs[PROGRAM_UPDATES].length);
    double a_row = 0;
    for (int id = PROGRAM_START; id < PROGRAMS; id++) {
        a_row += programs[id].length;
    }
    const double crossings = plan->section_senses ? workload->steps / STEPS_A_CROSSING : 0;
    const double rows = workload->members * (1 + workload->samples + crossings) +
                        workload->stored_bytes / (double)sizeof(double) / plan->row_width;
    const double operations = workload->members * workload->steps * a_step + rows * a_row;
    const double threads = fmin(fmax(workload->members, 1), host_threads(options));
    return (IS_SHOT(plan) ? SEARCH_ROUNDS : 1) * operations / threads / REFERENCE_RATE;
}

/* NVRTC takes longer than a C compiler, and the more so for a large kernel. */
double gpu_start_seconds(const struct plan *plan) {
    return CONTEXT_SECONDS + (plan->dimension ? 1 : fmin(step_operations(plan) / 400, 20));
}

double gpu_seconds(const struct plan *plan, const struct gpu_rates *rates,
                   const struct workload *workload) {
    enum { DENSE_LAUNCHES = 15 }; /* a step */
    const double operations = workload->steps * step_operations(plan);
    const double one_member = plan->dimension ? workload->steps * DENSE_LAUNCHES * LAUNCH_SECONDS
                                              : operations * THREAD_CYCLES / rates->clock;
    const double stepping =
        fmax(workload->members * operations / (GPU_EFFICIENCY * rates->operations), one_member);
    const double waiting =
        ceil(workload->members / rates->members) * workload->samples * 2 * LAUNCH_SECONDS;
    const double storing = stored_bytes(plan, workload) * (1 / WRITTEN_BYTES + 1 / BUS_BYTES);
    return gpu_start_seconds(plan) + fmax(stepping + waiting, storing);
}
