/* The rows that the sheets `statistics` and `outcomes` have in common. */
#ifndef TUMBLE_ANALYSIS_FIGURE_ROWS_H
#define TUMBLE_ANALYSIS_FIGURE_ROWS_H

#include "analysis/analysis.h"

#define LEFT_OUT "stopped", "infeasible", "invalid", "not_converged", "not_finite"

/* The rows of `outcomes` go on with the interval of each quantile. */
struct sheet *start_figure_sheet(struct analysis *analysis, enum table table);

/* `taken` members have been looked at, and `counts` has those of each status. */
void add_figure_row(struct analysis *analysis, enum table table, double t, const char *variable,
                    const struct figures *figures, double taken, const double counts[STATUSES]);

#endif
