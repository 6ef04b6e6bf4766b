/* The vector kernel as the cpu back end compiles it, for a plan with nothing in it. */
#define KERNEL_PLAN \
    { 0 }
#include "entry/cpu.c" // NOLINT(bugprone-suspicious-include)

INLINE void run_program(const struct plan *plan, int program, struct leaves from, real *results) {
    (void)plan, (void)program;
    results[0] = from.columns[ROW_TIME];
}
