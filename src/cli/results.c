/* The commands that read a result. */
#include <stdlib.h>

#include "cli.h"

static int with_result(const struct arguments *arguments,
                       tumble_status (*use)(const tumble_result *, const struct arguments *)) {
    tumble_result *result = NULL;
    tumble_status status = tumble_result_open(arguments->operands[0], &result);
    if (status == TUMBLE_OK) {
        if (fact_number(tumble_result_facts(result), "", "complete") == 0) {
            complain("warning: %s is from a run that ended early, and lacks members",
                     arguments->operands[0]);
        }
        status = use(result, arguments);
    }
    tumble_result_free(result);
    return conclude(status);
}

static tumble_status print_table(const tumble_result *result, const struct arguments *arguments) {
    int64_t rows = 0;
    size_t columns = 0;
    if (tumble_result_shape(result, arguments->operands[1], &rows, &columns) == TUMBLE_OK &&
        rows == 0) {
        complain("note: the table %s has no rows; `tumble info` shows what the study asked for",
                 arguments->operands[1]);
    }
    return tumble_result_export(result, arguments->operands[1], stdout);
}

static int export_table(const struct arguments *arguments) {
    return with_result(arguments, print_table);
}

const struct command export_command = {
    "export",
    "RESULT TABLE",
    2,
    2,
    "prints a table of a result as CSV",
    "Prints a table as CSV, by member and then by time, with numbers that read back "
    "exactly.\nTABLE is final, trajectory, crossings or inputs; or outcomes, requirements, limits, "
    "statistics,\nattitude, stops, image, sensitivity, covariance, axes, regression, drift_history "
    "or orbits.",
    export_table,
    {{0}}};

static tumble_status print_info(const tumble_result *result, const struct arguments *arguments) {
    if (flag_value(arguments, "json")) {
        print_json(tumble_result_facts(result));
    } else {
        print_facts(tumble_result_facts(result), NULL);
    }
    fflush(stdout);
    return tumble_result_verify(result);
}

static int info(const struct arguments *arguments) { return with_result(arguments, print_info); }

const struct command info_command = {
    "info",
    "RESULT",
    1,
    1,
    "prints a result's digest, counts, provenance and study",
    "Prints what a result holds, and then reads it all to find any damage. Two results have the "
    "same\ndigest if all that is stored of their members has the same bits.",
    info,
    {JSON_FLAG}};

static void announce(tumble_status status, const char *what, const char *path) {
    if (status == TUMBLE_OK) {
        printf("%-10s", what);
        put_plain(path, stdout);
        putchar('\n');
    }
}

static tumble_status write_report(const tumble_result *result, const struct arguments *arguments) {
    char *path = output_path(arguments, ".html");
    const tumble_status status = tumble_result_report(result, path);
    announce(status, "report", path);
    free(path);
    return status;
}

static int report(const struct arguments *arguments) {
    return with_result(arguments, write_report);
}

const struct command report_command = {
    "report",
    "RESULT",
    1,
    1,
    "writes a result's plots and tables as one HTML page",
    "Writes one page that needs no other file: plots, statistics, the study and the provenance.",
    report,
    {{"output", "FILE", FLAG_OWN, "the default is the result's name with .html", 'o'}}};

static tumble_status draw(const tumble_result *result, const struct arguments *arguments) {
    char **settings = settings_of(arguments);
    char *path = output_path(arguments, ".png");
    const tumble_status status = tumble_result_plot(result, (const char *const *)settings, path);
    announce(status, "picture", path);
    free(path);
    free_settings(settings);
    return status;
}

static int plot(const struct arguments *arguments) { return with_result(arguments, draw); }

const struct command plot_command = {
    "plot",
    "RESULT",
    1,
    1,
    "draws a result as PNG, SVG or PDF",
    "Draws what suits the result, unless --kind says otherwise. A NAME is a column, an observable "
    "or an\ninput. The kinds fan, histogram, sensitivity, regression and convergence show the one "
    "NAME in --y.",
    plot,
    {{"output", "FILE", FLAG_OWN, ".png, .svg or .pdf; the default is the result's name with .png",
      'o'},
     {"kind", "KIND", FLAG_SETTING,
      "section, image, trajectory, scatter, fan, histogram, sensitivity, regression, convergence, "
      "drift or map",
      0},
     {"x", "NAME", FLAG_SETTING, "the default is the study's plot.x", 0},
     {"y", "NAME", FLAG_SETTING, "the default is the study's plot.y", 0},
     {"color", "NAME", FLAG_SETTING,
      "the default is member; or status, final.NAME, or one colour, as black or #1f4e9c", 0},
     {"orbits", "RESULT", FLAG_SETTING, "marks those of `tumble orbits` on a section", 0},
     {"xrange", "LOW:HIGH", FLAG_SETTING, "the default takes in every point", 0},
     {"yrange", "LOW:HIGH", FLAG_SETTING, "likewise", 0},
     {"crange", "LOW:HIGH", FLAG_SETTING, "of the colours", 0},
     {"xscale", "SCALE", FLAG_SETTING, "linear or log", 0},
     {"yscale", "SCALE", FLAG_SETTING, "likewise", 0},
     {"cscale", "SCALE", FLAG_SETTING, "likewise, for the colours", 0},
     {"ydirection", "WAY", FLAG_SETTING,
      "up or down; the default is down for the study's plot.down", 0},
     {"xlabel", "TEXT", FLAG_SETTING, "the default is the name", 0},
     {"ylabel", "TEXT", FLAG_SETTING, "likewise", 0},
     {"clabel", "TEXT", FLAG_SETTING, "likewise, for the colour bar", 0},
     {"title", "TEXT", FLAG_SETTING, "an empty one leaves it out", 0},
     {"size", "W:H", FLAG_SETTING, "in inches; the default is 7:5", 0},
     {"font-size", "POINTS", FLAG_SETTING,
      "of the labels, with which the rest scales; the default is 11", 0},
     {"point-size", "POINTS", FLAG_SETTING, "the width of a dot; the default suits their number",
      0},
     {"dpi", "N", FLAG_SETTING, "of a PNG, and of dense layers in SVG and PDF; the default is 300",
      0}}};
