/* Building a tumble_facts. As with text, a failed allocation is checked once, at the end. */
#ifndef TUMBLE_BASE_FACTS_H
#define TUMBLE_BASE_FACTS_H

#include "base/text.h"

enum fact_kind { FACT_TEXT, FACT_WHOLE, FACT_REAL };

struct fact {
    char *group, *key, *value;
    enum fact_kind kind;
};

struct tumble_facts {
    struct fact *items;
    size_t count;
    bool failed;
};

/* A fact that is already there gets the new value. Values are made valid UTF-8. */
void facts_set(tumble_facts *facts, const char *group, const char *key, enum fact_kind kind,
               const char *value);
void facts_text(tumble_facts *facts, const char *group, const char *key, const char *format, ...)
    PRINTF_LIKE(4);
/* Frees the text. If that had run out of memory, so have the facts. */
void facts_take_text(tumble_facts *facts, const char *group, const char *key, struct text *text);
void facts_whole(tumble_facts *facts, const char *group, const char *key, int64_t value);
void facts_real(tumble_facts *facts, const char *group, const char *key, double value);

void facts_add_all(tumble_facts *facts, const tumble_facts *more);

/* The value as a number, or `otherwise` if there is no such fact. */
double facts_number(const tumble_facts *facts, const char *group, const char *key,
                    double otherwise);

/* Empties facts that started from {0}. */
void facts_clear(tumble_facts *facts);
/* Moves such facts to the heap, for the library's caller, unless `status` is a failure. */
tumble_status facts_hand_over(tumble_status status, tumble_facts *facts, tumble_facts **out);

#endif
