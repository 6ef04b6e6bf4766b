/* Bytes that grow. Start from {0}. After an allocation fails, `failed` stays set and additions do
 * nothing, so one check at the end is enough. */
#ifndef TUMBLE_BASE_TEXT_H
#define TUMBLE_BASE_TEXT_H

#include "base/error.h"

struct text {
    char *data; /* ends in a NUL that `size` does not count; NULL while nothing was added */
    size_t size, capacity;
    bool failed;
};

void text_add(struct text *text, const void *bytes, size_t size);
void text_printf(struct text *text, const char *format, ...) PRINTF_LIKE(2);
void text_free(struct text *text);

static inline const char *text_string(const struct text *text) {
    return text->data ? text->data : "";
}

static inline tumble_status text_status(const struct text *text) {
    return text->failed ? out_of_memory() : TUMBLE_OK;
}

/* Takes bytes back in the order that they were added. Past the end it gives zeros, and sets
 * `failed`. */
struct unpacker {
    const char *next;
    size_t left;
    bool failed;
};

void unpack_bytes(struct unpacker *from, void *bytes, size_t size);
/* The same without a copy, or NULL. */
const char *unpack_view(struct unpacker *from, size_t size);
/* Whole numbers in as few bytes as each needs: seven bits a byte, the lowest first, of twice the
 * number or, for one below zero, of twice its complement and one. */
void pack_wholes(struct text *text, const long long *values, size_t count);
void unpack_wholes(struct unpacker *from, long long *values, size_t count);

#define PACK(text, value) text_add(text, &(value), sizeof(value))
#define UNPACK(from, value) unpack_bytes(from, &(value), sizeof(value))

#endif
