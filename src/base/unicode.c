#include "base/unicode.h"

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
        const size_t size = character_size((const unsigned char *)string);
        text_add(text, size ? string : "\ufffd", size ? size : 3);
        string += size ? size : 1;
    }
}
