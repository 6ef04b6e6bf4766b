#include "base/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/locale.h"

number_text exact_text(double value) {
    number_text full = {"nan"};
    if (isnan(value)) {
        return full;
    }
    IN_C_LOCALE;
    snprintf(full.text, sizeof full.text, "%.17g", value);
    /* Such a run of digits is the mark of a short decimal: 0.10000000000000001 is 0.1. */
    if (strstr(full.text, "0000") || strstr(full.text, "9999")) {
        number_text brief;
        snprintf(brief.text, sizeof brief.text, "%.15g", value);
        if (strtod(brief.text, NULL) == value) {
            full = brief;
        }
    }
    return full;
}

number_text spread_text(double value, double spread) {
    const double size = floor(log10(fabs(value)));
    const double for_spread = spread > 0 ? size - floor(log10(spread)) + 2 : 0;
    const double digits = fmax(fmax(for_spread, size < 15 ? size + 1 : 0), 5);
    number_text made;
    snprintf(made.text, sizeof made.text, "%.*g", (int)fmin(digits, 15), value);
    return made;
}

number_text probability_text(double p) { return spread_text(p, 1 - p); }

double read_number(const char *text, const char **end) {
    IN_C_LOCALE;
    char *stop = NULL;
    const double value = strtod(text, &stop);
    if (end) {
        *end = stop;
    }
    return value;
}

bool read_whole(const char *text, int64_t low, int64_t high, int64_t *value) {
    const char *end = NULL;
    const double number = read_number(text, &end);
    if (end == text || *end || number != floor(number) || number < (double)low ||
        number > (double)high) {
        return false;
    }
    *value = (int64_t)number;
    return true;
}

double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
