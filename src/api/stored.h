/* What a result says of the run that made it. */
#ifndef TUMBLE_API_STORED_H
#define TUMBLE_API_STORED_H

#include "base/options.h"
#include "store/result.h"
#include "study/study.h"

/* A count among its top facts, or 0. */
int64_t whole_fact(const tumble_result *result, const char *key);

/* Its study, with the files that it has kept. `settings` may be NULL. */
tumble_status study_of_result(const tumble_result *result, const char *const *settings,
                              tumble_study **study);
/* As study_differs(). */
bool result_differs(const tumble_study *study, const tumble_result *result);

/* Refuses a result that is no range of an ensemble's members, run to their ends. */
tumble_status check_plain_run(const tumble_result *result);

/* Whether the result is such, and of this study and these members. */
bool is_result_of(const char *path, const tumble_study *study, const tumble_options *options);

#endif
