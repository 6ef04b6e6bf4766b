/* Writes a result row by row, in constant memory. One thread at a time may use a writer. */
#ifndef TUMBLE_STORE_WRITER_H
#define TUMBLE_STORE_WRITER_H

#include "store/format.h"
#include "study/study.h"

struct writer;

/* Fills the file `draft`; messages call it `name`. */
tumble_status writer_open(const tumble_study *study, const char *draft, const char *name,
                          struct writer **writer);

/* The rows of each table come in their final order. */
tumble_status writer_add(struct writer *writer, enum table table, const double *row);

/* Completes the file with the format's own facts, the digest, the study and then these facts. */
tumble_status writer_finish(struct writer *writer, const tumble_facts *facts);

void writer_free(struct writer *writer);

#endif
