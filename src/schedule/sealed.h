/* The files of a work folder from which a run can go on (docs/results.md): a version, the study and
 * its members, a body, and a checksum. */
#ifndef TUMBLE_SCHEDULE_SEALED_H
#define TUMBLE_SCHEDULE_SEALED_H

#include "base/options.h"
#include "base/versions.h"
#include "schedule/work_folder.h"
#include "study/study.h"

enum { SEALED_VERSION = 6 };

struct sealed {
    struct text file; /* for the caller to free */
    struct unpacker body;
    int version;
    struct versions versions;
};

/* For the options' members. It is on the disk for good before it replaces the last. */
tumble_status sealed_write(const struct work_folder *place, const char *name,
                           const tumble_study *study, const tumble_options *options,
                           const struct versions *versions, const struct text *body);
/* Refuses one that is damaged, or of another study or other members. Start from {0}. */
tumble_status sealed_read(const struct work_folder *place, const char *name,
                          const tumble_study *study, const tumble_options *options,
                          struct sealed *sealed);
/* Whether it is there, and would be read. */
bool sealed_is_own(const tumble_study *study, const tumble_options *options,
                   const struct work_folder *place, const char *name);

#endif
