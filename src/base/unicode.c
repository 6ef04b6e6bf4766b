#include "base/unicode.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>

/* The bytes of the character at `s`, or 0 if there is no valid one. */
static size_t character_size(const unsigned char *s) {
    static const unsigned lowest[] = {0, 0, 0x80, 0x800, 0x10000};
    if (s[0] < 0x80) {
        return 1;
    }
    const size_t size = s[0] >= 0xf8   ? 0
                        : s[0] >= 0xf0 ? 4
                        : s[0] >= 0xe0 ? 3
                        : s[0] >= 0xc0 ? 2
                                       : 0;
    unsigned code = s[0] & (0x7fU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((s[i] & 0xc0) != 0x80) {
            return 0;
        }
        code = code << 6 | (s[i] & 0x3f);
    }
    const bool reserved = (code >= 0xd800 && code < 0xe000) || (code >= 0xfdd0 && code < 0xfdf0) ||
                          (code & 0xfffe) == 0xfffe;
    return code >= lowest[size] && code <= 0x10ffff && !reserved ? size : 0;
}

void add_valid_utf8(struct text *text, const char *string) {
    while (*string) {
        size_t valid = 0;
        for (size_t size = 1; size && string[valid]; valid += size) {
            size = character_size((const unsigned char *)string + valid);
        }
        text_add(text, valid ? string : "\ufffd", valid ? valid : 3);
        string += valid ? valid : 1;
    }
}

/* Without a mark, the zero bytes around the first character give a wide encoding away. */
static const char *wide_encoding(const char *bytes, size_t size) {
    if (size >= 4 &&
        (memcmp(bytes, "\xff\xfe\0\0", 4) == 0 || memcmp(bytes, "\0\0\xfe\xff", 4) == 0)) {
        return *bytes ? "UTF-32LE" : "UTF-32BE";
    }
    if (size >= 2 && (memcmp(bytes, "\xff\xfe", 2) == 0 || (bytes[0] && !bytes[1]))) {
        return "UTF-16LE";
    }
    return size >= 2 && (memcmp(bytes, "\xfe\xff", 2) == 0 || (!bytes[0] && bytes[1])) ? "UTF-16BE"
                                                                                       : NULL;
}

static bool convert(const char *encoding, const char *bytes, size_t size, struct text *text) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    bool converted = (intptr_t)converter != -1;
    for (char *from = (char *)bytes; converted && size > 0;) {
        char block[4096];
        char *to = block;
        size_t room = sizeof block;
        converted = iconv(converter, &from, &size, &to, &room) != (size_t)-1 || errno == E2BIG;
        text_add(text, block, sizeof block - room);
    }
    if ((intptr_t)converter != -1) {
        iconv_close(converter);
    }
    return converted;
}

tumble_status decode_text(const char *bytes, size_t size, const char *name, struct text *text) {
    const char *encoding = wide_encoding(bytes, size);
    if (!encoding) {
        text_add(text, bytes, size);
    } else if (!convert(encoding, bytes, size, text)) {
        return fail(TUMBLE_BAD_INPUT, "%s: starts like %s text, but is not; save it as UTF-8", name,
                    encoding);
    }
    TRY(text_status(text));
    size_t from = 0;
    size_t to = 0;
    while (from + 3 <= text->size && memcmp(text->data + from, "\ufeff", 3) == 0) {
        from += 3;
    }
    for (; from < text->size; from++) {
        const bool carriage = text->data[from] == '\r';
        text->data[to++] = (char)(carriage ? '\n' : text->data[from]);
        from += carriage && text->data[from + 1] == '\n';
    }
    if (text->data) {
        text->data[text->size = to] = '\0';
    }
    return TUMBLE_OK;
}
