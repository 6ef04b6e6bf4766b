/* strptime() takes 31 February, knows no fractions, and is slow for a million rows. */
#include "study/dates.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

static bool is_digit(char c) { return c >= '0' && c <= '9'; }

static bool take(const char **at, const char *any_of) {
    const bool found = **at && strchr(any_of, **at);
    *at += found;
    return found;
}

/* Takes from `fewest` to `most` digits, and tells whether their value is at most `highest`. */
static bool take_digits(const char **at, int fewest, int most, int highest, int *value) {
    int count = 0;
    for (*value = 0; count < most && is_digit(**at); count++) {
        *value = 10 * *value + *(*at)++ - '0';
    }
    return count >= fewest && *value <= highest;
}

/* With the year first, the order is never in doubt. */
static bool take_day(const char **at, double *seconds) {
    int year = 0;
    int month = 0;
    int day = 0;
    if (!take_digits(at, 4, 4, 9999, &year) || !take(at, "-/") ||
        !take_digits(at, 1, 2, 12, &month) || !take(at, "-/") || !take_digits(at, 1, 2, 31, &day)) {
        return false;
    }
    struct tm date = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
    *seconds = (double)timegm(&date);
    return month > 0 && date.tm_mday == day;
}

/* Adds the whole seconds to `seconds`. */
static bool take_time(const char **at, double *seconds, double *fraction) {
    int hour = 0;
    int minute = 0;
    int second = 0;
    if (!take_digits(at, 1, 2, 24, &hour) || !take(at, ":") ||
        !take_digits(at, 2, 2, 59, &minute)) {
        return false;
    }
    const bool has_seconds = take(at, ":");
    if (has_seconds && !take_digits(at, 2, 2, 60, &second)) {
        return false;
    }
    *seconds += 3600 * hour + 60 * minute + second;
    if (!has_seconds || !take(at, ".,")) {
        return true;
    }
    double digits = 0;
    double scale = 1;
    for (; is_digit(**at); ++*at) {
        digits = scale < 1e15 ? 10 * digits + (**at - '0') : digits;
        scale = scale < 1e15 ? 10 * scale : scale;
    }
    *fraction = digits / scale;
    return scale > 1;
}

/* All the rest of the text. Gives how far its clock is ahead of UTC. */
static bool read_zone(const char *at, double *ahead) {
    take(&at, " ");
    if (strcasecmp(at, "Z") == 0 || strcmp(at, "UTC") == 0 || strcmp(at, "GMT") == 0) {
        return true;
    }
    const int sign = *at == '-' ? -1 : 1;
    int hours = 0;
    int minutes = 0;
    if (!take(&at, "+-") || !take_digits(&at, 2, 2, 23, &hours)) {
        return false;
    }
    const bool whole = !(take(&at, ":") || *at) || take_digits(&at, 2, 2, 59, &minutes);
    *ahead = sign * (3600 * hours + 60 * minutes);
    return whole && !*at;
}

enum date_form read_date(const char *text, double *seconds) {
    const char *at = text;
    double whole = 0;
    double fraction = 0;
    double ahead = 0;
    if (!take_day(&at, &whole)) {
        /* 12:30 may be hours and minutes, or minutes and seconds. */
        at = text;
        whole = 0;
        if (!take_time(&at, &whole, &fraction) || *at || strchr(text, ':') == strrchr(text, ':')) {
            return NO_DATE;
        }
        *seconds = whole + fraction;
        return TIME_OF_DAY;
    }
    if (*at && !(take(&at, "Tt ") && take_time(&at, &whole, &fraction) &&
                 (!*at || read_zone(at, &ahead)))) {
        return NO_DATE;
    }
    *seconds = whole - ahead + fraction;
    return *at ? ZONED_DATE : LOCAL_DATE;
}

bool is_day(const char *text, int size) {
    const char *at = text;
    return take_day(&at, &(double){0}) && at == text + size;
}

number_text date_text(double seconds, enum date_form form) {
    if (form == NO_DATE) {
        return exact_text(seconds);
    }
    const double micros = rint(seconds * 1e6);
    const time_t whole = (time_t)floor(micros / 1e6);
    struct tm date = {0};
    number_text made = {""};
    gmtime_r(&whole, &date);
    size_t used = form == TIME_OF_DAY ? strftime(made.text, sizeof made.text, "%T", &date)
                                      : strftime(made.text, sizeof made.text, "%FT%T", &date);
    snprintf(made.text + used, sizeof made.text - used, ".%06.0f", micros - 1e6 * (double)whole);
    used = strlen(made.text);
    while (made.text[used - 1] == '0') {
        used--;
    }
    used -= made.text[used - 1] == '.';
    snprintf(made.text + used, sizeof made.text - used, "%s", form == ZONED_DATE ? "Z" : "");
    return made;
}
