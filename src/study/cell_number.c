#include "study/cell_number.h"

#include <math.h>
#include <string.h>

#include "base/decimal.h"

/* Whether the digits are grouped in threes by this mark, as in 12,345. */
static bool is_grouped(const char *text, size_t size, char mark) {
    const size_t sign = *text == '-' || *text == '+';
    const size_t lead = strspn(text + sign, "0123456789");
    size_t at = sign + lead;
    while (at < size && text[at] == mark && strspn(text + at + 1, "0123456789") == 3) {
        at += 4;
    }
    return lead >= 1 && lead <= 3 && text[sign] != '0' && at == size && at > sign + lead;
}

/* Copies a cell with a plain minus, and without the spaces and apostrophes that group digits. */
static bool plain_cell(const char *cell, char *plain, size_t room) {
    size_t size = 0;
    while (*cell && size + 1 < room) {
        const size_t gap = *cell == ' ' || *cell == '\''     ? 1
                           : strncmp(cell, "\u00a0", 2) == 0 ? 2
                           : strncmp(cell, "\u202f", 3) == 0 ? 3
                                                             : 0;
        if (gap && size > 0 && strspn(cell + gap, "0123456789") == 3) {
            cell += gap;
        } else if (strncmp(cell, "\u2212", 3) == 0) {
            plain[size++] = '-';
            cell += 3;
        } else {
            plain[size++] = *cell++;
        }
    }
    plain[size] = '\0';
    return !*cell;
}

/* Leaves the separators out, and makes the decimal mark, if there is one, a point. */
static void normalise(char *plain, char separator, const char *decimal) {
    char *to = plain;
    for (const char *c = plain; *c; c++) {
        if (c == decimal || *c != separator) {
            *to++ = (char)(c == decimal ? '.' : *c);
        }
    }
    *to = '\0';
}

/* Most cells have only digits and a point, which needs no copy. */
static bool read_simple(const char *cell, struct cell_number *number) {
    const char *point = NULL;
    const char *at = cell + (*cell == '-');
    for (; (*at >= '0' && *at <= '9') || (*at == '.' && !point); at++) {
        point = *at == '.' ? at : point;
    }
    const char *end = NULL;
    if (*at || at == cell) {
        return false;
    }
    *number = (struct cell_number){read_decimal(cell, &end), point ? '.' : 0};
    number->doubtful = point && at - point == 4 && is_grouped(cell, (size_t)(at - cell), '.');
    return end == at && isfinite(number->value);
}

bool read_cell_number(const char *cell, char thousands, struct cell_number *number) {
    if (thousands != '.' && read_simple(cell, number)) {
        return true;
    }
    char plain[128];
    if (!plain_cell(cell, plain, sizeof plain)) {
        return false;
    }
    const char *last = NULL;
    for (const char *c = plain; *c; c++) {
        last = *c == ',' || *c == '.' ? c : last;
    }
    *number = (struct cell_number){0};
    if (last) {
        const char mark = *last;
        const bool grouped = is_grouped(plain, strlen(plain), mark);
        number->doubtful = grouped && strchr(plain, mark) == last;
        if (grouped && (!number->doubtful || mark == thousands)) {
            number->mark = other_mark(mark);
            normalise(plain, mark, NULL);
        } else {
            const char other = other_mark(mark);
            number->mark = mark;
            normalise(plain, (char)(is_grouped(plain, (size_t)(last - plain), other) ? other : 0),
                      last);
        }
    }
    const char *end = NULL;
    number->value = read_decimal(plain, &end);
    return end != plain && !*end && isfinite(number->value) && !strpbrk(plain, "xX");
}
