#include "base/decimal.h"

#include <math.h>
#include <string.h>

#include "base/number.h"

static const double tens[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                              1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};

double read_decimal(const char *text, const char **end) {
    const char *first = text + (*text == '-');
    const char *point = NULL;
    const char *at = first;
    int64_t digits = 0;
    for (; at - first < COUNT(tens) - 1; at++) {
        if (*at >= '0' && *at <= '9') {
            digits = 10 * digits + (*at - '0');
        } else if (*at == '.' && !point) {
            point = at;
        } else {
            break;
        }
    }
    if (at - first == (point != NULL) || (*at && *at != ',' && *at != '\n')) {
        return read_number(text, end);
    }
    *end = at;
    const double size = (double)digits / tens[point ? at - point - 1 : 0];
    return first > text ? -size : size;
}

/* Whether a short decimal with so many digits after its point reads as this number. */
static bool has_places(double value, int places) {
    const double digits = rint(value * tens[places]);
    return fabs(digits) < 0x1p52 && digits / tens[places] == value;
}

void add_decimal(struct text *text, double value, char after) {
    int places = 0;
    while (places < COUNT(tens) && !has_places(value, places)) {
        places++;
    }
    if (places == COUNT(tens)) {
        const number_text full = exact_text(value);
        text_add(text, full.text, strlen(full.text));
        text_add(text, &after, 1);
        return;
    }
    char written[32];
    char *at = written + sizeof written;
    *--at = after;
    for (int64_t rest = (int64_t)rint(fabs(value) * tens[places]); rest || places >= 0;
         rest /= 10) {
        *--at = (char)('0' + rest % 10);
        if (--places == 0) {
            *--at = '.';
        }
    }
    if (signbit(value)) {
        *--at = '-';
    }
    text_add(text, at, (size_t)(written + sizeof written - at));
}

double decimal_difference(double a, double b) {
    for (int places = 0; places < COUNT(tens); places++) {
        if (has_places(a, places) && has_places(b, places)) {
            return (rint(a * tens[places]) - rint(b * tens[places])) / tens[places];
        }
    }
    return a - b;
}
