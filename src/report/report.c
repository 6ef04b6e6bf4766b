/* tumble_result_report(): what goes on the page, and in what order. */
#include <string.h>

#include "base/file.h"
#include "base/locale.h"
#include "base/names.h"
#include "plot/plot.h"
#include "report/html.h"
#include "study/study.h"

enum { MOST_VARIABLES = 6, MOST_NAMED = 20 };

static const char *const HEAD =
    "<!DOCTYPE html>\n<html lang=en>\n<meta charset=utf-8>\n"
    "<meta name=viewport content=\"width=device-width, initial-scale=1\">\n"
    "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; img-src data:; "
    "style-src 'unsafe-inline'\">\n"
    "<style>\n"
    "body { font: 15px/1.45 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: "
    "72rem; margin: 2rem auto; padding: 0 1rem }\n"
    "h1 { overflow-wrap: anywhere } h2 { margin-top: 2.2rem; border-bottom: 1px solid #ccc }\n"
    "table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }\n"
    "th, td { padding: 2px 9px; text-align: left; border-bottom: 1px solid #e6e6e6 }\n"
    ".sheet { overflow: auto; max-height: 38rem; margin: 1rem 0 } .sheet th { position: sticky; "
    "top: 0; background: #f3f3f3 }\n"
    ".n { text-align: right; white-space: nowrap } img { width: 35rem; max-width: 100% }\n"
    "pre { background: #f6f6f6; padding: 1rem; overflow: auto }\n"
    "</style>\n";

struct report {
    const tumble_result *result;
    struct text page;
    const char *variables[MOST_VARIABLES + 1]; /* that get plots of their own */
    tumble_status status;
};

static void heading(struct report *r, const char *title, const char *explanation) {
    html_element(&r->page, "h2", title);
    html_element(&r->page, "p", explanation);
    text_printf(&r->page, "\n");
}

/* A plot that this result cannot have is left out. */
static void picture(struct report *r, enum plot_kind kind, const char *variable,
                    const char *description) {
    struct canvas canvas = {
        .format = FORMAT_PNG, .width = 6 * 72, .height = 4.3 * 72, .pixels = 190.0 / 72};
    const tumble_status status =
        r->status == TUMBLE_OK
            ? render_plot(&(struct plot){r->result, kind, .y = variable}, &canvas)
            : r->status;
    if (status == TUMBLE_OK) {
        html_picture(&r->page, &canvas.bytes,
                     make_path("%s%s", description, variable ? variable : "").text);
    }
    r->status = status == TUMBLE_BAD_INPUT ? r->status : status;
    text_free(&canvas.bytes);
}

static void pictures(struct report *r, enum plot_kind kind, const char *description) {
    for (const char *const *variable = r->variables; *variable; variable++) {
        picture(r, kind, *variable, description);
    }
}

static bool has(const struct report *r, enum table table) {
    return r->result->tables[table].rows > 0;
}

static void sheet(struct report *r, enum table table, const char *const *columns, int64_t first) {
    r->status =
        r->status == TUMBLE_OK ? html_sheet(&r->page, r->result, table, columns, first) : r->status;
}

/* The first row of a sheet's last time. */
static int64_t last_time(const struct report *r, enum table which) {
    const struct stored_table *table = &r->result->tables[which];
    int64_t row = table->rows - 1;
    double last = 0;
    double t = 0;
    bool read = row >= 0 && result_read(r->result, table, 0, row, 1, &last) == TUMBLE_OK;
    while (read && row > 0 && result_read(r->result, table, 0, row - 1, 1, &t) == TUMBLE_OK &&
           t == last) {
        row--;
    }
    return row > 0 ? row : 0;
}

/* The study's own choices, and the columns that it adds to the model's. */
static void choose_variables(struct report *r) {
    const struct stored_table *final = &r->result->tables[TABLE_FINAL];
    const struct plot plot = {r->result};
    const char *const candidates[] = {study_choice(&plot, "y"), study_choice(&plot, "x"),
                                      lone_variable(&plot)};
    int count = 0;
    for (int i = 0; i < COUNT(candidates) + final->width && count < MOST_VARIABLES; i++) {
        const int c = i < COUNT(candidates)
                          ? (candidates[i] ? table_column(final, candidates[i]) : -1)
                          : i - COUNT(candidates);
        if (c >= ROW_COLUMNS && (i < COUNT(candidates) || is_added_column(r->result, c)) &&
            find_name(r->variables, final->names[c]) < 0 && strcmp(final->names[c], "stop") != 0) {
            r->variables[count++] = final->names[c];
        }
    }
}

static tumble_status name_members(struct report *r, int status) {
    struct cursor cursor;
    int named = 0;
    TRY(cursor_open(r->result, &r->result->tables[TABLE_FINAL], &cursor));
    tumble_status read = TUMBLE_OK;
    while (named < MOST_NAMED && (read = cursor_next(&cursor)) == TUMBLE_OK && cursor.row) {
        if (cursor.row[ROW_STATUS] == status) {
            text_printf(&r->page, "%s%.0f", named++ ? ", " : "", cursor.row[ROW_MEMBER]);
        }
    }
    cursor_close(&cursor);
    return read;
}

static void add_members(struct report *r) {
    heading(r, "Members",
            "Each figure below says which members it leaves out. --members A:B runs any of them "
            "again.");
    text_printf(&r->page, "<table><tr><th>status</th><th>count</th><th>members</th></tr>\n");
    for (int status = 0; status < STATUSES; status++) {
        const double count =
            facts_number(&r->result->facts, "counts", member_status_names[status], 0);
        text_printf(&r->page, "<tr><td>%s</td><td class=n>%.0f</td><td>",
                    member_status_names[status], count);
        if (status != STATUS_OK && count > 0 && r->status == TUMBLE_OK) {
            r->status = name_members(r, status);
            text_printf(&r->page, count > MOST_NAMED ? ", &hellip;" : "");
        }
        text_printf(&r->page, "</td></tr>\n");
    }
    text_printf(&r->page, "</table>\n");
    html_facts(&r->page, &r->result->facts, "advice");
    if (has(r, TABLE_STOPS)) {
        heading(r, "Stop conditions",
                "The probability of each, with Wilson's 95% interval, and the time of first "
                "passage. The fate of a member that failed is unknown, so the interval allows for "
                "all or none of them to have stopped.");
        sheet(r, TABLE_STOPS,
              NAMES("condition", "count", "members", "probability", "low", "high", "t_mean",
                    "t_min", "t_q50", "t_max", "infeasible", "invalid", "not_converged",
                    "not_finite"),
              0);
    }
}

static void add_statistics(struct report *r) {
    heading(r, "Statistics",
            "Over time and at the end. The table covers the members that ran to the end; "
            "histograms and the scatter plot show stopped members too, where they stopped.");
    pictures(r, PLOT_FAN, "Fan chart of ");
    pictures(r, PLOT_HISTOGRAM, "Histogram of ");
    picture(r, PLOT_SCATTER, NULL, "Final states, with the covariance ellipse");
    sheet(r, TABLE_STATISTICS,
          NAMES("variable", "count", "mean", "standard_error", "std", "min", "min_member", "q05",
                "q50", "q95", "max", "max_member", "undefined"),
          last_time(r, TABLE_STATISTICS));
    if (has(r, TABLE_ATTITUDE)) {
        heading(r, "Final attitude",
                "The mean on the rotation group, and the covariance about it in body axes, in "
                "square radians.");
        sheet(r, TABLE_ATTITUDE,
              NAMES("count", "qw", "qx", "qy", "qz", "std_deg", "cov_xx", "cov_xy", "cov_xz",
                    "cov_yy", "cov_yz", "cov_zz"),
              last_time(r, TABLE_ATTITUDE));
    }
}

static void add_causes(struct report *r) {
    if (has(r, TABLE_SENSITIVITY)) {
        heading(r, "Sensitivity",
                "Sobol indices of the final values: the share of the variance that an input causes "
                "alone, and with the others. A value that varies by rounding alone has none.");
        pictures(r, PLOT_SENSITIVITY, "Sobol indices of ");
        sheet(r, TABLE_SENSITIVITY,
              NAMES("variable", "input", "first", "first_low", "first_high", "total", "total_low",
                    "total_high", "groups", "groups_left_out"),
              0);
    }
    if (has(r, TABLE_AXES)) {
        heading(r, "Principal axes",
                "Of the covariance of the final states, stopped members included.");
        sheet(r, TABLE_AXES,
              NAMES("group", "axis", "std", "share", "variable", "component", "count", "left_out"),
              0);
    }
    if (has(r, TABLE_REGRESSION)) {
        heading(r, "Regression",
                "Standardised coefficients of the final values on the inputs. They tell the whole "
                "story only where r_squared is near 1.");
        sheet(r, TABLE_REGRESSION,
              NAMES("variable", "input", "coefficient", "r_squared", "count", "left_out"), 0);
    }
}

static void add_accuracy(struct report *r) {
    const tumble_facts *facts = &r->result->facts;
    if (tumble_facts_find(facts, "accuracy", "step_error")) {
        heading(r, "Accuracy",
                "The largest relative difference between one step and two half steps. It is local: "
                "errors of phase still add up over a run.");
    }
    if (tumble_facts_find(facts, "", "tolerance")) {
        heading(
            r, "Accuracy",
            make_path("Each member took its own steps, to a relative error of %g in each. These "
                      "errors add up over a run.",
                      facts_number(facts, "", "tolerance", 0))
                .text);
    }
    html_facts(&r->page, facts, "accuracy");
}

static void compose(struct report *r) {
    const tumble_facts *facts = &r->result->facts;
    const char *name = tumble_facts_find(facts, "provenance", "study_name");
    const char *study = tumble_facts_find(facts, "", "study");
    name = !name ? "tumble" : strrchr(name, '/') ? strrchr(name, '/') + 1 : name;
    text_printf(&r->page, "%s", HEAD);
    html_element(&r->page, "title", name);
    html_element(&r->page, "h1", name);
    if (facts_number(facts, "", "complete", 1) == 0) {
        html_element(&r->page, "strong", "This run ended early, and lacks members.");
    }
    if (tumble_facts_find(facts, "advice", "step_error")) {
        heading(r, "Warning: the step is too long",
                tumble_facts_find(facts, "advice", "step_error"));
    }
    if (tumble_facts_find(facts, "warnings", "1")) {
        heading(r, "Warnings", "The run went on in spite of these.");
        html_facts(&r->page, facts, "warnings");
    }
    picture(r, has(r, TABLE_CROSSINGS) ? PLOT_SECTION : PLOT_IMAGE, NULL, "Poincar\u00e9 section");
    picture(r, PLOT_MAP, NULL, "Map over the grid");
    picture(r, PLOT_TRAJECTORY, NULL, "Trajectories");
    add_members(r);
    if (has(r, TABLE_ORBITS)) {
        heading(r, "Periodic orbits",
                "From each member's start, with the largest Floquet multiplier.");
        sheet(r, TABLE_ORBITS,
              NAMES("member", "status", "period", "residual", "same_as", "stable",
                    "multiplier_1_re", "multiplier_1_im"),
              0);
    }
    if (facts_number(facts, "", "members", 0) > 1) {
        add_statistics(r);
        add_causes(r);
    }
    add_accuracy(r);
    heading(r, "Invariants",
            "The worst relative change of what the study conserves, over every recorded state.");
    picture(r, PLOT_DRIFT, NULL, "Drift of the invariants");
    html_facts(&r->page, facts, "drift");
    html_element(&r->page, "h2", "Study");
    html_element(&r->page, "pre", study ? study : "");
    html_element(&r->page, "h2", "Provenance");
    html_facts(&r->page, facts, "");
    html_facts(&r->page, facts, "provenance");
    text_printf(&r->page, "</html>\n");
}

tumble_status tumble_result_report(const tumble_result *result, const char *path) {
    IN_C_LOCALE;
    const char *ending = strrchr(path, '.');
    if (!ending || find_name_any_case(NAMES(".html", ".htm"), ending) < 0 ||
        same_file(path, result->path)) {
        return fail(TUMBLE_BAD_INPUT,
                    "%s: a report's name must end in .html, and not be the result's", path);
    }
    struct report report = {result};
    choose_variables(&report);
    compose(&report);
    tumble_status status = report.status == TUMBLE_OK ? text_status(&report.page) : report.status;
    status = status == TUMBLE_OK ? write_file(path, report.page.data, report.page.size) : status;
    text_free(&report.page);
    return status;
}
