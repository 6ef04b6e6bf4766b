/* Text that may not be what it should be. */
#ifndef TUMBLE_BASE_UNICODE_H
#define TUMBLE_BASE_UNICODE_H

#include "base/text.h"

/* Adds the string, with U+FFFD for each byte that is not part of a UTF-8 character. */
void add_valid_utf8(struct text *text, const char *string);

#endif
