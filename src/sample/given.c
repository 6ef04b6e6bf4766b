#include "sample/given.h"

#include <math.h>
#include <string.h>

#include "study/body_n.h"

static int model_size(const tumble_study *study) {
    return study->plan.dimension ? 2 * study->plan.dimension * study->plan.dimension
           : study->plan.vehicle ? STATE_ROWS
                                 : STATE_X;
}

int given_size(const tumble_study *study) { return model_size(study) + study->plan.user_states; }

bool take_state(const tumble_study *study, const double *given, double *rows) {
    const int n = study->plan.dimension;
    bool finite = true;
    for (int i = 0; i < given_size(study); i++) {
        rows[i < model_size(study) ? i : STATE_ROWS + i - model_size(study)] = given[i];
        finite = finite && isfinite(given[i]);
    }
    if (n) {
        return finite && !settle_body_n(n, rows, true).reason;
    }
    /* A quaternion that a run gave back is left alone, so that two runs are one longer run. */
    double numbers[9] = {given[0], given[1], given[2], given[3]};
    const double norm =
        given[0] * given[0] + given[1] * given[1] + given[2] * given[2] + given[3] * given[3];
    const double slack = study->plan.method == METHOD_rk4 ? 0.05
                         : study->plan.single             ? 1e-6
                                                          : 1e-14;
    return finite &&
           (fabs(norm - 1) <= slack || !attitude_quaternion(ATTITUDE_WXYZ, numbers, rows));
}

void return_state(const tumble_study *study, const double *row, double *given, int *status) {
    static const int columns[][3] = {{STATE_Q, COLUMN_Q, 4},
                                     {STATE_L, COLUMN_L, 3},
                                     {STATE_X, COLUMN_X, 3},
                                     {STATE_P, COLUMN_P, 3}};
    const int n = study->plan.dimension;
    const double *values = row + ROW_COLUMNS;
    if (status) {
        *status = (int)row[ROW_STATUS];
    }
    if (row[ROW_STATUS] == STATUS_INVALID) {
        return;
    }
    for (int i = 0; !n && i < COUNT(columns) && columns[i][0] < model_size(study); i++) {
        memcpy(given + columns[i][0], values + columns[i][1],
               (size_t)columns[i][2] * sizeof *given);
    }
    memcpy(given + model_size(study), row + study->plan.column_at[BLOCK_USER],
           (size_t)study->plan.user_states * sizeof *given);
    for (int at = 0; at < 2 * n * n; at++) {
        const int i = at / n % n;
        given[at] = at < n * n || i < at % n ? *values++
                    : i == at % n            ? 0
                                             : -given[n * n + at % n * n + i];
    }
}
