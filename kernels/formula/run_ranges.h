/* Runs PROGRAM_RANGES, as run.h does the others. */
#ifndef TUMBLE_KERNELS_FORMULA_RUN_RANGES_H
#define TUMBLE_KERNELS_FORMULA_RUN_RANGES_H

#include "formula/range_rules.h"
#include "plan.h"

#if defined(KERNEL_PLAN)

INLINE void run_ranges(const struct plan *plan, struct leaves from, const range *tracks,
                       range *results);

#elif defined(__clang_analyzer__)

void run_ranges(const struct plan *plan, struct leaves from, const range *tracks, range *results);

#else

INLINE void run_ranges(const struct plan *plan, struct leaves from, const range *tracks,
                       range *results) {
    from.numbers += plan->programs[PROGRAM_RANGES].first_number;
    interpret_ranges(&plan->programs[PROGRAM_RANGES], from, tracks, results);
}

#endif

#endif
