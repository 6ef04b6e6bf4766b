/* Writes a result row by row, in constant memory. One thread at a time may use a writer. */
#ifndef TUMBLE_STORE_WRITER_H
#define TUMBLE_STORE_WRITER_H

#include "base/text.h"
#include "store/result.h"
#include "store/sheet.h"
#include "study/study.h"

struct writer;

/* Fills `draft`, which must outlast it, once it is started or restored. Messages call it `name`. */
tumble_status writer_new(const tumble_study *study, struct overlay *draft, const char *name,
                         struct writer **writer);
tumble_status writer_start(struct writer *writer);

/* The rows of each table come in their final order. */
tumble_status writer_add(struct writer *writer, enum table table, const double *row);

/* Adds the first rows of another result's table, which must have the same columns. Final rows of an
 * older version lack the last ones, which become NaN. */
tumble_status writer_copy(struct writer *writer, enum table table, const tumble_result *from,
                          int64_t rows);

/* Makes the draft readable as it stands. */
tumble_status writer_flush(struct writer *writer);
/* Adds how many rows the draft has, and those that it lacks. */
void writer_save(const struct writer *writer, struct text *bytes);
/* Gets back to that point, with the draft as it then was. Or else the draft is empty, and the rows
 * are copied from that of an older version. */
tumble_status writer_restore(struct writer *writer, struct overlay *older_draft,
                             struct unpacker *from);

/* Completes the file with the format's own facts, the digest, the study and then these facts.
 * The digest covers the sheet of orbits too, which may be empty. */
tumble_status writer_finish(struct writer *writer, const struct sheet *orbits,
                            const tumble_facts *facts);

void writer_free(struct writer *writer);

#endif
