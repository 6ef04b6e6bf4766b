/* Numbers to and from text, whatever the program's locale. */
#ifndef TUMBLE_BASE_NUMBER_H
#define TUMBLE_BASE_NUMBER_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    char text[32];
} number_text;

/* Text that reads back as exactly this number. */
number_text exact_text(double value);

/* With five digits, or as many more as show a tenth of this spread. */
number_text spread_text(double value, double spread);
/* So that one that is not 1 does not look it. */
number_text probability_text(double p);

/* As strtod. */
double read_number(const char *text, const char **end);

/* Whether all of `text` is a whole number from `low` to `high`; 1e6 is one. */
bool read_whole(const char *text, int64_t low, int64_t high, int64_t *value);

/* Seconds on a clock that never steps back. */
double seconds_now(void);

#endif
