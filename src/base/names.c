#include "base/names.h"

#include "base/locale.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static int find_with(int (*compare)(const char *, const char *), const char *const *names,
                     const char *name) {
    for (int i = 0; names[i]; i++) {
        if (compare(names[i], name) == 0) {
            return i;
        }
    }
    return -1;
}

int find_name(const char *const *names, const char *name) { return find_with(strcmp, names, name); }

int find_name_any_case(const char *const *names, const char *name) {
    IN_C_LOCALE;
    return find_with(strcasecmp, names, name);
}

enum { LONGEST = 40 };

static int smaller(int a, int b) { return a < b ? a : b; }
static bool alike(char a, char b) { return tolower((unsigned char)a) == tolower((unsigned char)b); }

/* Insertions, deletions, substitutions and swaps that turn a into b, letter case apart. */
static int edit_distance(const char *a, const char *b) {
    const int rows = (int)strnlen(a, LONGEST);
    const int columns = (int)strnlen(b, LONGEST);
    int d[LONGEST + 1][LONGEST + 1] = {{0}};
    for (int i = 0; i <= rows; i++) {
        for (int j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                d[i][j] = i + j;
                continue;
            }
            d[i][j] = smaller(smaller(d[i - 1][j], d[i][j - 1]) + 1,
                              d[i - 1][j - 1] + !alike(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1])) {
                d[i][j] = smaller(d[i][j], d[i - 2][j - 2] + 1);
            }
        }
    }
    return d[rows][columns];
}

advice suggest(const char *const *names, const char *wrong) {
    IN_C_LOCALE;
    const char *best = NULL;
    int least = smaller(((int)strnlen(wrong, LONGEST) + 1) / 3, 3) + 1;
    for (int i = 0; names[i]; i++) {
        const int distance = edit_distance(wrong, names[i]);
        if (distance < least) {
            least = distance;
            best = names[i];
        }
    }
    advice say = {"there is none to choose from"};
    if (best) {
        snprintf(say.text, sizeof say.text, "did you mean '%s'?", best);
        return say;
    }
    size_t used = 0;
    for (int i = 0; names[i] && used < sizeof say.text; i++) {
        used += (size_t)snprintf(say.text + used, sizeof say.text - used, "%s%s",
                                 i ? ", " : "choose from ", names[i]);
    }
    return say;
}

tumble_status choose_name(const char *const *names, const char *name, const char *what,
                          int *index) {
    *index = find_name_any_case(names, name);
    if (*index < 0) {
        return fail(TUMBLE_BAD_INPUT, "unknown %s '%.80s'; %s", what, name,
                    suggest(names, name).text);
    }
    return TUMBLE_OK;
}
