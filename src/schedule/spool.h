/* A batch makes rows in the order of time, and a result holds them in the order of members. A
 * spool turns one into the other in bounded memory: when its buffer is full it sorts it into a
 * run in a file, and at the end it merges the runs. */
#ifndef TUMBLE_SCHEDULE_SPOOL_H
#define TUMBLE_SCHEDULE_SPOOL_H

#include "base/text.h"
#include "store/writer.h"

struct spool {
    int width;
    const char *folder, *name; /* its file is folder/name-FIRST */
    bool pinned;   /* a checkpoint needs that file, and will remove it in its own time */
    int64_t first; /* member */
    int members;
    double *rows;
    uint32_t *places; /* of each row's member in the batch */
    uint32_t *sorted; /* room for the sort */
    size_t count, capacity;
    int file;         /* or -1 */
    struct text ends; /* int64_t: the rows in the file after each run */
};

void spool_init(struct spool *spool, int width, const char *folder, const char *name);
/* Empties the spool for a new batch. */
void spool_restart(struct spool *spool, int64_t first, int members);
void spool_free(struct spool *spool);

/* The first number of a row is its member. */
tumble_status spool_add(struct spool *spool, const double *rows, size_t count);

tumble_status spool_drain(struct spool *spool, struct writer *writer, enum table table);

/* The rows in memory, and how much of the file goes with them. */
void spool_save(struct spool *spool, struct text *bytes);
tumble_status spool_restore(struct spool *spool, struct unpacker *from);

#endif
