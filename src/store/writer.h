/* Writes a result row by row, in constant memory. One thread at a time may use a writer. */
#ifndef TUMBLE_STORE_WRITER_H
#define TUMBLE_STORE_WRITER_H

#include "base/text.h"
#include "store/result.h"
#include "study/study.h"

struct writer;

/* Fills the file `draft`; messages call it `name`. */
tumble_status writer_open(const tumble_study *study, const char *draft, const char *name,
                          struct writer **writer);

/* The rows of each table come in their final order. */
tumble_status writer_add(struct writer *writer, enum table table, const double *row);

/* Adds the first rows of another result's table, which must have the same columns. */
tumble_status writer_copy(struct writer *writer, enum table table, const tumble_result *from,
                          int64_t rows);

/* From now on the file stays readable whenever the process is killed. Adds how many rows it has,
 * and those that it lacks; a new writer gets back to that point from these bytes and the old file.
 */
tumble_status writer_save(struct writer *writer, struct text *bytes);
tumble_status writer_restore(struct writer *writer, const char *old_draft, struct unpacker *from);

/* Completes the file with the format's own facts, the digest, the study and then these facts. */
tumble_status writer_finish(struct writer *writer, const tumble_facts *facts);

void writer_free(struct writer *writer);

#endif
