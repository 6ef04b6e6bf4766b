/* Runs one of the plan's programs. */
#ifndef TUMBLE_KERNELS_FORMULA_RUN_H
#define TUMBLE_KERNELS_FORMULA_RUN_H

#include "formula/operations.h"
#include "plan.h"

#if defined(KERNEL_PLAN)

/* Printed after the kernel's source, by src/compile/formulas.c. */
INLINE void run_program(const struct plan *plan, int program, struct leaves from, real *results);

#elif defined(__clang_analyzer__)

/* The linter cannot know how many results a program has. */
void run_program(const struct plan *plan, int program, struct leaves from, real *results);

#else

INLINE void run_program(const struct plan *plan, int program, struct leaves from, real *results) {
    from.numbers += plan->programs[program].first_number;
    interpret(&plan->programs[program], from, results);
}

#endif

#endif
