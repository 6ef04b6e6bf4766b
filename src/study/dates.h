/* Dates and times of day, as ISO 8601 writes them. */
#ifndef TUMBLE_STUDY_DATES_H
#define TUMBLE_STUDY_DATES_H

#include "base/number.h"

enum date_form {
    NO_DATE,     /* a plain number */
    TIME_OF_DAY, /* 12:00:00.5, in seconds since midnight */
    LOCAL_DATE,  /* 2024-05-01T12:00:00, in seconds since 1970 on that clock */
    ZONED_DATE   /* the same with Z or an offset, in Unix time */
};

/* Of the whole text. Leaves `seconds` alone if it is none. */
enum date_form read_date(const char *text, double *seconds);

/* Whether the text starts with a day, such as 2024-05-01, that is this many bytes long. */
bool is_day(const char *text, int size);

/* To the microsecond, as read_date() takes it. A zoned date is given in UTC. */
number_text date_text(double seconds, enum date_form form);

#endif
