/* The study that a result keeps. */
#ifndef TUMBLE_STORE_STORED_STUDY_H
#define TUMBLE_STORE_STORED_STUDY_H

#include "store/result.h"
#include "study/study.h"

/* A count among its top facts, or 0. */
int64_t whole_fact(const tumble_result *result, const char *key);

/* Adds the texts of its custom C and of its curves. */
tumble_status read_kept_files(const tumble_result *result, tumble_facts *files);

/* Its study, with the files that it has kept. `settings` may be NULL. */
tumble_status study_of_result(const tumble_result *result, const char *const *settings,
                              tumble_study **study);
/* As study_differs(). */
bool result_differs(const tumble_study *study, const tumble_result *result);

#endif
