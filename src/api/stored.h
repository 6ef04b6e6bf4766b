/* What a result says of the run that made it. */
#ifndef TUMBLE_API_STORED_H
#define TUMBLE_API_STORED_H

#include "base/options.h"
#include "store/stored_study.h"

/* Refuses a result that is no range of an ensemble's members, run to their ends. */
tumble_status check_plain_run(const tumble_result *result);

/* Whether the result is such, and of this study and these members. */
bool is_result_of(const char *path, const tumble_study *study, const tumble_options *options);

#endif
