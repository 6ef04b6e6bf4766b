#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"

void put_plain(const char *text, FILE *out) {
    for (; *text; text++) {
        /* In UTF-8, these two bytes are one of the controls U+0080 to U+009F. */
        const bool is_wide = *text == '\xc2' && ((unsigned char)text[1] & 0xe0) == 0x80;
        const bool control = is_wide ||
                             ((unsigned char)*text < ' ' && *text != '\n' && *text != '\t') ||
                             *text == 127;
        fputc(control ? '?' : *text, out);
        text += is_wide;
    }
}

int complain(const char *format, ...) {
    char message[8192];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    fputs("tumble: ", stderr);
    put_plain(message, stderr);
    fputc('\n', stderr);
    return EXIT_BAD_INPUT;
}

int conclude(tumble_status status) {
    if (status == TUMBLE_OK) {
        return EXIT_DONE;
    }
    if (*tumble_error()) { /* or another rank has it */
        complain("%s", tumble_error());
    }
    return status == TUMBLE_BAD_INPUT || status == TUMBLE_UNAVAILABLE ? EXIT_BAD_INPUT
                                                                      : EXIT_FAILED;
}

double fact_number(const tumble_facts *facts, const char *group, const char *key) {
    const char *value = tumble_facts_find(facts, group, key);
    return value ? strtod(value, NULL) : 0;
}

static bool in_group(const tumble_facts *facts, size_t i, const char *group) {
    return strcmp(tumble_facts_group(facts, i), group) == 0;
}

static bool opens_group(const tumble_facts *facts, size_t i) {
    for (size_t earlier = 0; earlier < i; earlier++) {
        if (in_group(facts, earlier, tumble_facts_group(facts, i))) {
            return false;
        }
    }
    return true;
}

static void print_group(const tumble_facts *facts, const char *group, const char *indent) {
    int width = 0;
    for (size_t i = 0; i < tumble_facts_count(facts); i++) {
        const int length = in_group(facts, i, group) ? (int)strlen(tumble_facts_key(facts, i)) : 0;
        width = length > width ? length : width;
    }
    for (size_t i = 0; i < tumble_facts_count(facts); i++) {
        const char *value = tumble_facts_value(facts, i);
        if (!in_group(facts, i, group) || strchr(value, '\n')) {
            continue;
        }
        fputs(indent, stdout);
        put_plain(tumble_facts_key(facts, i), stdout);
        printf("%*s", width + 2 - (int)strlen(tumble_facts_key(facts, i)), "");
        if (tumble_facts_is_number(facts, i) && strpbrk(value, ".e")) {
            printf("%.4g", strtod(value, NULL));
        } else {
            put_plain(value, stdout);
        }
        putchar('\n');
    }
}

/* Values of several lines come last, each under a heading of its own. */
void print_facts(const tumble_facts *facts, const char *only) {
    if (only) {
        print_group(facts, only, "");
        return;
    }
    for (size_t i = 0; i < tumble_facts_count(facts); i++) {
        const char *group = tumble_facts_group(facts, i);
        if (opens_group(facts, i)) {
            fputs(i > 0 ? "\n" : "", stdout);
            put_plain(group, stdout);
            fputs(*group ? ":\n" : "", stdout);
            print_group(facts, group, *group ? "  " : "");
        }
    }
    for (size_t i = 0; i < tumble_facts_count(facts); i++) {
        if (strchr(tumble_facts_value(facts, i), '\n')) {
            putchar('\n');
            put_plain(tumble_facts_key(facts, i), stdout);
            puts(":");
            put_plain(tumble_facts_value(facts, i), stdout);
        }
    }
}

static void put_json_text(const char *text) {
    putchar('"');
    for (; *text; text++) {
        if (*text == '"' || *text == '\\' || *text == '\n') {
            printf("\\%c", *text == '\n' ? 'n' : *text);
        } else {
            printf((unsigned char)*text < ' ' ? "\\u%04x" : "%c", *text);
        }
    }
    putchar('"');
}

static void put_json_members(const tumble_facts *facts, const char *group) {
    const char *comma = "";
    for (size_t i = 0; i < tumble_facts_count(facts); i++) {
        if (in_group(facts, i, group)) {
            const char *value = tumble_facts_value(facts, i);
            printf("%s\n%s", comma, *group ? "    " : "  ");
            put_json_text(tumble_facts_key(facts, i));
            fputs(": ", stdout);
            if (tumble_facts_is_number(facts, i)) {
                fputs(isfinite(strtod(value, NULL)) ? value : "null", stdout);
            } else {
                put_json_text(value);
            }
            comma = ",";
        }
    }
}

void print_json(const tumble_facts *facts) {
    putchar('{');
    for (size_t i = 0; i < tumble_facts_count(facts); i++) {
        const char *group = tumble_facts_group(facts, i);
        if (opens_group(facts, i)) {
            fputs(i > 0 ? "," : "", stdout);
            if (*group) {
                fputs("\n  ", stdout);
                put_json_text(group);
                fputs(": {", stdout);
            }
            put_json_members(facts, group);
            fputs(*group ? "\n  }" : "", stdout);
        }
    }
    puts("\n}");
}

figure count_figure(double count) {
    static const char *const words[] = {"", " thousand", " million", " billion", " trillion"};
    int thousands = 0;
    for (; count >= 999.5 && thousands < 4; thousands++) {
        count /= 1000;
    }
    figure result;
    snprintf(result.text, sizeof result.text, "%.3g%s", count, words[thousands]);
    return result;
}

figure time_figure(double seconds) {
    figure result;
    const double whole = round(seconds);
    if (whole < 60) {
        snprintf(result.text, sizeof result.text, "%.2g s", seconds);
    } else if (whole < 3600) {
        snprintf(result.text, sizeof result.text, "%.0f min %02.0f s", floor(whole / 60),
                 fmod(whole, 60));
    } else {
        snprintf(result.text, sizeof result.text, "%.0f h %02.0f min", floor(whole / 3600),
                 floor(fmod(whole, 3600) / 60));
    }
    return result;
}
