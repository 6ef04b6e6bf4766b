/* Short decimals, such as 12.375, of which logs are made. One is a whole number below 2^53 over a
 * power of ten that a double holds exactly, so one division gives its nearest double. */
#ifndef TUMBLE_BASE_DECIMAL_H
#define TUMBLE_BASE_DECIMAL_H

#include "base/text.h"

/* As read_number(), but several times faster for a short decimal. */
double read_decimal(const char *text, const char **end);

/* Adds text that reads back as exactly this number, and then one character. */
void add_decimal(struct text *text, double value, char after);

/* a - b. For short decimals it is that of their digits: 1714564800.1 - 1714564800 is 0.1. */
double decimal_difference(double a, double b);

#endif
