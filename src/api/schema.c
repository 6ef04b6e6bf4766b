/* The JSON Schema (draft 7) of a study file, from the tables of study/keys.h and of the forces.
 *
 * It knows the keys, and whether each holds a number, a list or a map. What depends on other keys
 * or on a formula's meaning is left to the reader. */
#include <ctype.h>
#include <string.h>

#include "base/facts.h"
#include "base/locale.h"
#include "study/force.h"
#include "study/keys.h"
#include "study/study.h"

struct json {
    struct text text;
    int depth;
    bool is_first; /* nothing stands yet in the innermost brackets */
};

/* Starts an entry of an object or, with no name, of an array. No name needs an escape. */
static void start_entry(struct json *json, const char *name) {
    if (json->depth > 0) {
        text_printf(&json->text, "%s\n%*s", json->is_first ? "" : ",", 2 * json->depth, "");
    }
    if (name) {
        text_printf(&json->text, "\"%s\": ", name);
    }
    json->is_first = false;
}

static void put(struct json *json, const char *name, const char *value) {
    start_entry(json, name);
    text_printf(&json->text, "%s", value);
}

static void put_string(struct json *json, const char *name, const char *value) {
    put(json, name, "\"");
    for (; *value; value++) {
        text_printf(&json->text, strchr("\"\\", *value) ? "\\%c" : "%c", *value);
    }
    text_printf(&json->text, "\"");
}

static void begin(struct json *json, const char *name, const char *bracket) {
    put(json, name, bracket);
    json->depth++;
    json->is_first = true;
}

static void end(struct json *json, const char *bracket) {
    json->depth--;
    text_printf(&json->text, "\n%*s%s", 2 * json->depth, "", bracket);
    json->is_first = false;
}

/* The names are offered as they are, and accepted in any letter case. */
static void put_choices(struct json *json, const char *const *names) {
    begin(json, "anyOf", "[");
    put(json, NULL, "{\"enum\": [");
    for (int i = 0; names[i]; i++) {
        text_printf(&json->text, "%s\"%s\"", i ? ", " : "", names[i]);
    }
    text_printf(&json->text, "]}");
    put(json, NULL, "{\"type\": [\"string\", \"object\", \"null\"], \"pattern\": \"^(");
    for (int i = 0; names[i]; i++) {
        text_printf(&json->text, "%s", i ? "|" : "");
        for (const char *c = names[i]; *c; c++) {
            text_printf(&json->text, isalpha(*c) ? "[%c%c]" : "%c", *c, toupper(*c));
        }
    }
    text_printf(&json->text, ")$\"}");
    end(json, "]");
}

/* The reader takes a null for a key that is absent. */
static void put_types(struct json *json, int takes) {
    put(json, "type", "[");
    text_printf(&json->text, "%s%s%s\"null\"]",
                takes & TAKES_ONE ? "\"number\", \"string\", \"boolean\", " : "",
                takes & TAKES_LIST ? "\"array\", " : "",
                takes & (TAKES_MAP | TAKES_FORCE) ? "\"object\", " : "");
}

static void put_key(struct json *json, const struct key *key);

static void put_keys(struct json *json, const struct key *keys) {
    begin(json, "properties", "{");
    for (const struct key *key = keys; key->name; key++) {
        put_key(json, key);
    }
    end(json, "}");
    put(json, "additionalProperties", "false");
    const char *comma = "";
    put(json, "required", "[");
    for (const struct key *key = keys; key->name; key++) {
        if (key->takes & IS_REQUIRED) {
            text_printf(&json->text, "%s\"%s\"", comma, key->name);
            comma = ", ";
        }
    }
    text_printf(&json->text, "]");
}

static struct key key_of_force(const struct force_key *key) {
    const int required = key->source == SOURCE_REQUIRED ? IS_REQUIRED : 0;
    switch (key->shape) {
    case SHAPE_NUMBER:
    case SHAPE_AMOUNT:
    case SHAPE_FRACTION:
        return (struct key){key->name, TAKES_ONE | required, "a number or a formula"};
    case SHAPE_FRAME:
        return (struct key){key->name, TAKES_ONE | required, "of its vectors", frame_names};
    case SHAPE_FILE:
        return (struct key){key->name, TAKES_ONE | required, "the name of a file"};
    case SHAPE_MAP:
        return (struct key){key->name, TAKES_MAP | required, "numbers or formulas, by name"};
    case SHAPE_SWITCH:
        return (struct key){key->name, TAKES_ONE | required, "true or false"};
    default:
        return (struct key){key->name, TAKES_LIST | required, "numbers or formulas"};
    }
}

static void put_force(struct json *json, int id) {
    const struct force_kind *force = &force_kinds[id];
    struct key keys[MAX_FORCE_KEYS + 2] = {{"type", TAKES_ONE, force->summary}};
    int count = 1;
    for (const struct force_key *key = force->keys; key->name; key++) {
        if (is_own_key(key)) {
            keys[count++] = key_of_force(key);
        }
    }
    begin(json, NULL, "{");
    begin(json, "if", "{");
    put(json, "required", "[\"type\"]");
    begin(json, "properties", "{");
    begin(json, "type", "{");
    put_choices(json, (const char *const[]){force->name, NULL});
    end(json, "}");
    end(json, "}");
    end(json, "}");
    begin(json, "then", "{");
    put_keys(json, keys);
    end(json, "}");
    end(json, "}");
}

static void put_forces(struct json *json) {
    const char *names[FORCE_KINDS + 1] = {NULL};
    begin(json, "allOf", "[");
    for (int id = 0; id < FORCE_KINDS; id++) {
        names[id] = force_kinds[id].name;
        put_force(json, id);
    }
    end(json, "]");
    put(json, "required", "[\"type\"]");
    begin(json, "properties", "{");
    put_key(json, &(struct key){"type", TAKES_ONE, "the kind of force", names});
    end(json, "}");
}

static void put_value(struct json *json, const struct key *key) {
    put_types(json, key->takes);
    if (key->choices) {
        put_choices(json, key->choices);
    }
    if (key->takes & TAKES_FORCE) {
        put_forces(json);
    } else if (key->inner_of_body_n) {
        begin(json, "anyOf", "[");
        for (int i = 0; i < 2; i++) {
            begin(json, NULL, "{");
            put_keys(json, i ? key->inner_of_body_n : key->inner);
            end(json, "}");
        }
        end(json, "]");
    } else if (key->inner) {
        put_keys(json, key->inner);
    }
}

static void put_key(struct json *json, const struct key *key) {
    begin(json, key->name, "{");
    put_string(json, "description", key->summary);
    if (key->takes & (IN_A_LIST | BY_NAME)) {
        put_types(json, key->takes & IN_A_LIST ? TAKES_LIST : TAKES_MAP);
        begin(json, key->takes & IN_A_LIST ? "items" : "additionalProperties", "{");
        put_value(json, key);
        end(json, "}");
    } else {
        put_value(json, key);
    }
    end(json, "}");
}

tumble_status tumble_schema(tumble_facts **schema) {
    IN_C_LOCALE;
    struct json json = {0};
    begin(&json, NULL, "{");
    put_string(&json, "$schema", "http://json-schema.org/draft-07/schema#");
    put_string(&json, "title", "A study of tumble " TUMBLE_VERSION);
    put_string(&json, "type", "object");
    put_keys(&json, study_keys);
    end(&json, "}\n");

    tumble_facts facts = {0};
    facts_take_text(&facts, "", "schema", &json.text);
    return facts_hand_over(TUMBLE_OK, &facts, schema);
}
