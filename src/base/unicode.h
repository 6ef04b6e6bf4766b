/* Text that may not be what it should be. */
#ifndef TUMBLE_BASE_UNICODE_H
#define TUMBLE_BASE_UNICODE_H

#include "base/text.h"

/* Adds the string, with U+FFFD for each byte that is not part of a UTF-8 character. */
void add_valid_utf8(struct text *text, const char *string);

/* Adds a file's text as UTF-8, with plain newlines and no byte-order mark. It may be in UTF-16 or
 * UTF-32; bytes that are no UTF-8 stay as they are. Messages call it `name`. */
tumble_status decode_text(const char *bytes, size_t size, const char *name, struct text *text);

#endif
