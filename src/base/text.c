#include "base/text.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

static bool make_room(struct text *text, size_t more) {
    const size_t needed = text->size + more + 1;
    if (!text->failed && needed > text->capacity) {
        const size_t capacity = needed > 2 * text->capacity ? needed : 2 * text->capacity;
        char *data = realloc(text->data, capacity);
        text->failed = !data;
        if (data) {
            text->data = data;
            text->capacity = capacity;
        }
    }
    return !text->failed && text->data;
}

void text_add(struct text *text, const void *bytes, size_t size) {
    if (size > 0 && make_room(text, size)) {
        memcpy(text->data + text->size, bytes, size);
        text->size += size;
        text->data[text->size] = '\0';
    }
}

void text_printf(struct text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int size = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (size >= 0 && make_room(text, (size_t)size)) {
        va_start(arguments, format);
        vsnprintf(text->data + text->size, (size_t)size + 1, format, arguments);
        va_end(arguments);
        text->size += (size_t)size;
    }
}

void text_free(struct text *text) {
    free(text->data);
    *text = (struct text){0};
}

const char *unpack_view(struct unpacker *from, size_t size) {
    const char *view = from->next;
    from->failed = from->failed || size > from->left;
    if (!from->failed && size > 0) {
        from->next += size;
        from->left -= size;
    }
    return from->failed ? NULL : view;
}

void unpack_bytes(struct unpacker *from, void *bytes, size_t size) {
    const char *view = unpack_view(from, size);
    if (size > 0 && view) {
        memcpy(bytes, view, size);
    } else if (size > 0) {
        memset(bytes, 0, size);
    }
}

void pack_wholes(struct text *text, const long long *values, size_t count) {
    unsigned char bytes[1024];
    size_t used = 0;
    for (size_t i = 0; i < count; i++) {
        const unsigned long long doubled = (unsigned long long)values[i] << 1;
        unsigned long long rest = values[i] < 0 ? ~doubled : doubled;
        for (; rest >= 128; rest >>= 7) {
            bytes[used++] = (unsigned char)(rest | 128);
        }
        bytes[used++] = (unsigned char)rest;
        if (used + 10 > sizeof bytes || i + 1 == count) {
            text_add(text, bytes, used);
            used = 0;
        }
    }
}

void unpack_wholes(struct unpacker *from, long long *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        unsigned long long whole = 0;
        unsigned char byte = 128;
        for (int shift = 0; shift < 64 && byte >= 128; shift += 7) {
            from->failed = from->failed || from->left == 0;
            byte = 0;
            if (!from->failed) {
                byte = (unsigned char)*from->next++;
                from->left--;
            }
            whole |= (unsigned long long)(byte & 127) << shift;
        }
        values[i] = (long long)(whole & 1 ? ~(whole >> 1) : whole >> 1);
    }
}
