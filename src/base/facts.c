#include "base/facts.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/unicode.h"

static struct fact *find(const tumble_facts *facts, const char *group, const char *key) {
    for (size_t i = 0; i < facts->count; i++) {
        if (strcmp(facts->items[i].group, group) == 0 && strcmp(facts->items[i].key, key) == 0) {
            return &facts->items[i];
        }
    }
    return NULL;
}

static void free_fact(struct fact *fact) {
    free(fact->group);
    free(fact->key);
    free(fact->value);
}

void facts_set(tumble_facts *facts, const char *group, const char *key, enum fact_kind kind,
               const char *value) {
    struct text valid = {0};
    add_valid_utf8(&valid, value);
    struct fact fact = {strdup(group), strdup(key),
                        valid.failed ? NULL : strdup(text_string(&valid)), kind};
    text_free(&valid);
    struct fact *items = realloc(facts->items, (facts->count + 1) * sizeof *items);
    facts->items = items ? items : facts->items;
    if (!items || !fact.group || !fact.key || !fact.value) {
        facts->failed = true;
        free_fact(&fact);
        return;
    }
    struct fact *place = find(facts, group, key);
    if (place) {
        free_fact(place);
    } else {
        place = &items[facts->count++];
    }
    *place = fact;
}

void facts_text(tumble_facts *facts, const char *group, const char *key, const char *format, ...) {
    char *value = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int size = vasprintf(&value, format, arguments);
    va_end(arguments);
    if (size < 0) {
        facts->failed = true;
        return;
    }
    facts_set(facts, group, key, FACT_TEXT, value);
    free(value);
}

void facts_take_text(tumble_facts *facts, const char *group, const char *key, struct text *text) {
    facts_set(facts, group, key, FACT_TEXT, text_string(text));
    facts->failed = facts->failed || text->failed;
    text_free(text);
}

void facts_whole(tumble_facts *facts, const char *group, const char *key, int64_t value) {
    char text[24];
    snprintf(text, sizeof text, "%lld", (long long)value);
    facts_set(facts, group, key, FACT_WHOLE, text);
}

void facts_real(tumble_facts *facts, const char *group, const char *key, double value) {
    facts_set(facts, group, key, FACT_REAL, exact_text(value).text);
}

void facts_add_all(tumble_facts *facts, const tumble_facts *more) {
    for (size_t i = 0; i < more->count; i++) {
        const struct fact *fact = &more->items[i];
        facts_set(facts, fact->group, fact->key, fact->kind, fact->value);
    }
    facts->failed = facts->failed || more->failed;
}

double facts_number(const tumble_facts *facts, const char *group, const char *key,
                    double otherwise) {
    const struct fact *fact = find(facts, group, key);
    return fact ? read_number(fact->value, NULL) : otherwise;
}

void facts_clear(tumble_facts *facts) {
    for (size_t i = 0; i < facts->count; i++) {
        free_fact(&facts->items[i]);
    }
    free(facts->items);
    *facts = (tumble_facts){0};
}

tumble_status facts_hand_over(tumble_status status, tumble_facts *facts, tumble_facts **out) {
    *out = status == TUMBLE_OK && !facts->failed ? malloc(sizeof **out) : NULL;
    if (!*out) {
        facts_clear(facts);
        return status == TUMBLE_OK ? out_of_memory() : status;
    }
    **out = *facts;
    return TUMBLE_OK;
}

size_t tumble_facts_count(const tumble_facts *facts) { return facts->count; }

const char *tumble_facts_group(const tumble_facts *facts, size_t index) {
    return index < facts->count ? facts->items[index].group : NULL;
}

const char *tumble_facts_key(const tumble_facts *facts, size_t index) {
    return index < facts->count ? facts->items[index].key : NULL;
}

const char *tumble_facts_value(const tumble_facts *facts, size_t index) {
    return index < facts->count ? facts->items[index].value : NULL;
}

bool tumble_facts_is_number(const tumble_facts *facts, size_t index) {
    return index < facts->count && facts->items[index].kind != FACT_TEXT;
}

const char *tumble_facts_find(const tumble_facts *facts, const char *group, const char *key) {
    const struct fact *fact = find(facts, group, key);
    return fact ? fact->value : NULL;
}

void tumble_facts_free(tumble_facts *facts) {
    if (facts) {
        facts_clear(facts);
        free(facts);
    }
}
