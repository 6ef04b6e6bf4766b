/* Studies and results, through the library. */
#include "support.h"

#include <stdlib.h>

static void free_study(void *study) { tumble_study_free(study); }
static void free_options(void *options) { tumble_options_free(options); }
static void free_result(void *result) { tumble_result_free(result); }

tumble_status try_study(const char *study, const char *const *how, tumble_study **loaded,
                        tumble_options **options) {
    const char *settings[65] = {0};
    int count = 0;
    assert_ok(tumble_options_new(options));
    keep(*options, free_options);
    assert_ok(tumble_options_set(*options, "backend", "reference"));
    for (; how && *how; how++) {
        if (strncmp(*how, "--", 2) == 0) {
            const int length = (int)strcspn(*how, "=");
            TRY(tumble_options_set(*options, format("%.*s", length - 2, *how + 2),
                                   *how + length + 1));
        } else {
            cr_assert_lt(count, COUNT(settings) - 1);
            settings[count++] = *how;
        }
    }
    TRY(strchr(study, '\n') ? tumble_study_parse(study, "study.yaml", settings, loaded)
                            : tumble_study_load(study, settings, loaded));
    keep(*loaded, free_study);
    return TUMBLE_OK;
}

tumble_study *study_of(const char *study, const char *const *how) {
    tumble_study *loaded = NULL;
    tumble_options *options = NULL;
    assert_ok(try_study(study, how, &loaded, &options));
    return loaded;
}

tumble_result *open_result(const char *path) {
    tumble_result *result = NULL;
    assert_ok(tumble_result_open(path, &result));
    return keep(result, free_result);
}

tumble_result *run(const char *study, const char *const *how) {
    static int serial;
    const char *path = format(".result-%d.h5", serial++);
    tumble_study *loaded = NULL;
    tumble_options *options = NULL;
    assert_ok(try_study(study, how, &loaded, &options));
    assert_ok(tumble_run(loaded, options, path));
    return open_result(path);
}

const char *refusal(const char *study, const char *const *how) {
    tumble_study *loaded = NULL;
    tumble_options *options = NULL;
    cr_assert_eq(try_study(study, how, &loaded, &options), TUMBLE_BAD_INPUT, "accepted: %.2000s",
                 how ? how[0] : study);
    return format("%s", tumble_error());
}

int64_t rows(const tumble_result *result, const char *table) {
    int64_t count = 0;
    size_t columns = 0;
    assert_ok(tumble_result_shape(result, table, &count, &columns));
    return count;
}

const double *column(const tumble_result *result, const char *table, const char *name) {
    const int64_t count = rows(result, table);
    double *values = keep(calloc((size_t)count + 1, sizeof *values), free);
    assert_ok(tumble_result_read(result, table, name, 0, count, values));
    return values;
}

double final(const tumble_result *result, const char *name) {
    return column(result, "final", name)[0];
}

const char *fact(const tumble_result *result, const char *group, const char *key) {
    const char *value = tumble_facts_find(tumble_result_facts(result), group, key);
    cr_assert(value, "no fact %s in '%s'", key, group);
    return value ? value : "";
}

double number(const tumble_result *result, const char *group, const char *key) {
    return strtod(fact(result, group, key), NULL);
}

const char *digest(const tumble_result *result) { return fact(result, "", "digest"); }

bool same_rows(const tumble_result *a, int64_t in_a, const tumble_result *b, int64_t in_b,
               const char *table, int64_t count) {
    bool same = count > 0 && in_a + count <= rows(a, table) && in_b + count <= rows(b, table);
    for (size_t c = 0; same && tumble_result_column(a, table, c); c++) {
        const char *name = tumble_result_column(a, table, c);
        same = memcmp((const char *)(column(a, table, name) + in_a),
                      (const char *)(column(b, table, name) + in_b),
                      (size_t)count * sizeof(double)) == 0;
    }
    return same;
}

void assert_close_tables(const tumble_result *a, const tumble_result *b, const char *table,
                         double tolerance) {
    cr_assert_gt(rows(a, table), 0, "%s", table);
    cr_assert_eq(rows(a, table), rows(b, table), "%s", table);
    for (size_t c = 0; tumble_result_column(b, table, c); c++) {
        const char *name = tumble_result_column(b, table, c);
        const double *in_a = column(a, table, name);
        const double *in_b = column(b, table, name);
        for (int64_t row = rows(a, table) - 1; row >= 0; row--) {
            assert_near_at(in_a[row], in_b[row], tolerance, name, __LINE__);
        }
    }
}

double expected(const char *path, const char *name) {
    const char *line = strstr(slurp(path), format("#= %s ", name));
    return line ? strtod(line + strlen(name) + 4, NULL) : (double)NAN;
}

double case_error(const char *path, const tumble_result *result, const char *initials) {
    double worst[2] = {0, 0}; /* with q, and with -q */
    int compared = 0;
    for (size_t c = 0; tumble_result_column(result, "final", c); c++) {
        const char *name = tumble_result_column(result, "final", c);
        const double wanted = expected(path, name);
        if (!isnan(wanted) && (!initials || strchr(initials, name[0]))) {
            const double value = final(result, name);
            worst[0] = fmax(worst[0], isnan(value) ? (double)INFINITY : fabs(value - wanted));
            worst[1] =
                fmax(worst[1], isnan(value) ? (double)INFINITY
                                            : fabs((name[0] == 'q' ? -value : value) - wanted));
            compared++;
        }
    }
    cr_assert_geq(compared, 3, "%s expects too little", path);
    return fmin(worst[0], worst[1]);
}

double lookup(const tumble_result *result, const char *table, const char *const *where,
              const char *name) {
    const double *keys[4];
    for (int k = 0; where[2 * k]; k++) {
        keys[k] = column(result, table, where[2 * k]);
    }
    for (int64_t row = rows(result, table) - 1; row >= 0; row--) {
        bool found = true;
        for (int k = 0; found && where[2 * k]; k++) {
            found = strcmp(tumble_result_label(result, table, where[2 * k], keys[k][row]),
                           where[2 * k + 1]) == 0;
        }
        if (found) {
            return column(result, table, name)[row];
        }
    }
    cr_assert_fail("%s has no row for %s", table, where[1]);
    return NAN;
}

bool keeps_columns_of(const tumble_result *more, const tumble_result *less) {
    const char *megno = tumble_result_column(more, "final", 0);
    for (size_t c = 1; megno && strcmp(megno, "megno") != 0; c++) {
        megno = tumble_result_column(more, "final", c);
    }
    const bool has_tangents = megno != NULL;
    bool same = true;
    for (const char *const *table = LIST("final", "crossings"); *table; table++) {
        const char *name = NULL;
        same = same && rows(more, *table) == rows(less, *table);
        for (size_t c = 0; same && (name = tumble_result_column(less, *table, c)); c++) {
            same = (has_tangents && strcmp(name, "step_error") == 0) ||
                   memcmp(column(more, *table, name), column(less, *table, name),
                          (size_t)rows(less, *table) * sizeof(double)) == 0;
        }
    }
    return same;
}

void assert_same_result(const tumble_result *a, const tumble_result *b) {
    cr_assert_str_eq(digest(a), digest(b));
    for (const char *const *table =
             LIST("inputs", "final", "crossings", "trajectory", "statistics", "attitude", "stops",
                  "drift_history", "image", "outcomes", "requirements");
         *table; table++) {
        if (tumble_facts_find(tumble_result_facts(a), "rows", *table) &&
            rows(a, *table) + rows(b, *table) > 0) {
            cr_assert(rows(a, *table) == rows(b, *table) &&
                          same_rows(a, 0, b, 0, *table, rows(a, *table)),
                      "%s differs", *table);
        }
    }
}
