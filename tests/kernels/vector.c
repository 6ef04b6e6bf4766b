/* A vector kernel as the cpu back end compiles it, for the plan of a plain body. */
#define KERNEL_PLAN                                                                 \
    {                                                                               \
        .parameters = 3, .record_rows = RECORD_USER, .model_columns = BODY_COLUMNS, \
        .first_observable = 14, .row_width = 14                                     \
    }
#define KERNEL_ROOM 100
#include KERNEL_ENTRY // NOLINT(bugprone-suspicious-include)

#ifdef TUMBLE_KERNELS_FORMULA_RUN_RANGES_H
INLINE void run_ranges(const struct plan *plan, struct leaves from, const range *tracks,
                       range *results) {
    (void)plan, (void)from;
    results[0] = tracks[0];
}
#endif

INLINE void run_program(const struct plan *plan, int program, struct leaves from, real *results) {
    (void)plan;
    for (int i = 0; i < (program == PROGRAM_START ? KERNEL_ROOM : 2); i++) {
        results[i] = load(from.own);
    }
}
