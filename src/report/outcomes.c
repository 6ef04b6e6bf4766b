/* A part for each measure, observable and stop variable, and the scatter of the ends. */
#include <math.h>
#include <string.h>

#include "base/file.h"
#include "base/number.h"
#include "report/page.h"
#include "statistics/intervals.h"
#include "study/study.h"

static void feature(struct report *r, const char *name) {
    const struct stored_table *final = &r->result->tables[TABLE_FINAL];
    const int column = name ? table_column(final, name) : -1;
    int count = 0;
    while (r->featured[count]) {
        count++;
    }
    if (column > ROW_MEMBER && find_name(r->featured, name) < 0) {
        r->featured[count] = count < MOST_FEATURED ? final->names[column] : NULL;
        r->unfeatured += count == MOST_FEATURED;
    }
}

/* An older result does not list them, and has the columns that its study adds to the model's. */
void choose_featured(struct report *r) {
    const struct stored_table *final = &r->result->tables[TABLE_FINAL];
    const struct plot plot = {r->result};
    const char *listed = study_choice(&plot, "featured");
    for (const char *at = listed ? listed : ""; *at; at += strspn(at, " ")) {
        const size_t length = strcspn(at, " ");
        feature(r, make_path("%.*s", (int)length, at).text);
        at += length;
    }
    for (int c = 0; (!listed || !*listed) && c < final->width; c++) {
        if (is_added_column(r->result, c) && strcmp(final->names[c], "stop") != 0) {
            feature(r, final->names[c]);
        }
    }
    const char *chosen = study_choice(&plot, "y");
    const char *across = study_choice(&plot, "x");
    if (!r->featured[0] || (across && strcmp(across, "t") == 0)) {
        feature(r, chosen && table_column(final, chosen) >= ROW_COLUMNS ? chosen
                                                                        : lone_variable(&plot));
    }
}

struct figure_row {
    const struct stored_table *table;
    const double *cells;
};

static double cell(struct figure_row row, const char *name) {
    const int column = table_column(row.table, name);
    return column >= 0 ? row.cells[column] : (double)NAN;
}

static void add_line(struct report *r, const char *label, double value, double spread,
                     const char *remark) {
    text_printf(&r->page, "<tr>");
    html_element(&r->page, "th", label);
    html_number(&r->page, value, spread, NULL);
    html_element(&r->page, "td", remark);
    text_printf(&r->page, "</tr>\n");
}

static path_text interval_text(double low, double high, double spread) {
    if (isnan(low) || isnan(high)) {
        return make_path("%s", "");
    }
    if (isinf(low) || isinf(high)) {
        return isinf(low) && isinf(high)
                   ? make_path("too few members to tell")
                   : make_path("%s %s; too few members for the other end",
                               isinf(low) ? "up to" : "from",
                               spread_text(isinf(low) ? high : low, spread).text);
    }
    return make_path("%s to %s", spread_text(low, spread).text, spread_text(high, spread).text);
}

/* The share of a column such as q05, or 0. */
static double share_named(const char *name) {
    const size_t digits = strspn(name + (*name == 'q'), "0123456789");
    return *name == 'q' && digits > 0 && !name[1 + digits]
               ? read_number(name + 1, NULL) / pow(10, (double)digits)
               : 0;
}

/* In ascending order, but for the quartiles. */
static void add_quantiles(struct report *r, struct figure_row row, double spread) {
    for (double reached = 0;;) {
        const char *next = NULL;
        for (int c = 0; c < row.table->width; c++) {
            const double share = share_named(row.table->names[c]);
            next = share > reached && (!next || share < share_named(next)) ? row.table->names[c]
                                                                           : next;
        }
        if (!next) {
            return;
        }
        reached = share_named(next);
        if (reached != 0.25 && reached != 0.75) {
            add_line(r, reached == 0.5 ? "median" : make_path("%.9g%%", 100 * reached).text,
                     cell(row, next), spread,
                     interval_text(cell(row, make_path("%s_low", next).text),
                                   cell(row, make_path("%s_high", next).text), spread)
                         .text);
        }
    }
}

/* Returns whether the values differ by more than rounding. */
static bool add_table(struct report *r, struct figure_row row, const char *name) {
    const char *rounding = note_on(r->result, "rounding", name);
    const double mean = cell(row, "mean");
    const double reach = Z_95 * cell(row, "standard_error");
    if (cell(row, "count") == 0) {
        html_element(&r->page, "p", "No member has a finite value.");
        return false;
    }
    if (rounding || cell(row, "std") == 0) {
        const double grain = rounding ? read_number(rounding, NULL) : 0;
        html_element(&r->page, "p",
                     make_path("It is %s in all %.0f members that have one, but for rounding.",
                               spread_text(fabs(mean) > grain ? mean : 0, 1e3 * grain).text,
                               cell(row, "count"))
                         .text);
        return false;
    }
    text_printf(&r->page, "<div><table><tr>");
    html_element(&r->page, "th", make_path("%.0f members", cell(row, "count")).text);
    html_with_class(&r->page, "th", "n", unit_of(r, name) ? unit_of(r, name) : "value");
    text_printf(&r->page, "<th>95%% interval</th></tr>\n");
    add_line(r, "mean", mean, reach, interval_text(mean - reach, mean + reach, reach).text);
    add_line(r, "deviation", cell(row, "std"), 0, "");
    add_line(r, "least", cell(row, "min"), reach,
             make_path("member %.0f", cell(row, "min_member")).text);
    add_quantiles(r, row, reach);
    add_line(r, "most", cell(row, "max"), reach,
             make_path("member %.0f", cell(row, "max_member")).text);
    text_printf(&r->page, "</table>");
    if (cell(row, "undefined") > 0) {
        html_with_class(
            &r->page, "p", "faint",
            make_path("Members that are left out, since they have no finite value: %.0f.",
                      cell(row, "undefined"))
                .text);
    }
    text_printf(&r->page, "</div>\n");
    return true;
}

/* A result without the table `outcomes` has its figures among the details. */
static bool add_figures(struct report *r, const char *name) {
    const struct stored_table *table = &r->result->tables[TABLE_OUTCOMES];
    const int key = table_column(table, "variable");
    struct cursor cursor = {0};
    bool varies = true;
    if (key < 0) {
        return varies;
    }
    keep_status(r, cursor_open(r->result, table, &cursor));
    while (r->status == TUMBLE_OK && (r->status = cursor_next(&cursor)) == TUMBLE_OK &&
           cursor.row) {
        const char *label = table_label(table, key, cursor.row[key]);
        if (label && strcmp(label, name) == 0) {
            varies = add_table(r, (struct figure_row){table, cursor.row}, name);
            break;
        }
    }
    cursor_close(&cursor);
    return varies;
}

static bool add_plot(struct report *r, enum plot_kind kind, const char *name, const char *what) {
    return add_picture(r, (struct plot){.kind = kind, .y = name}, PICTURE_USUAL,
                       make_path("%s %s", what, name).text);
}

static void add_title(struct report *r, const char *name) {
    const char *measure = tumble_facts_find(&r->result->facts, "measures", name);
    const char *period = note_on(r->result, "period", name);
    text_printf(&r->page, "<h3>");
    html_text(&r->page, name);
    html_element(&r->page, "small",
                 make_path(" %s%s%s",
                           measure                  ? measure
                           : strcmp(name, "t") == 0 ? "the time at which a member ends"
                                                    : "at each member's end",
                           period ? ", on a circle of " : "", period ? period : "")
                     .text);
    text_printf(&r->page, "</h3>\n");
}

static bool is_watched_earlier(const struct report *r, const char *name) {
    for (int i = 0; i < find_name(r->featured, name); i++) {
        const char *watched = note_on(r->result, "watches", r->featured[i]);
        if (watched && strcmp(watched, name) == 0) {
            return true;
        }
    }
    return false;
}

/* A measure has the fan of the column that it watches. */
static void add_variable(struct report *r, const char *name) {
    const char *watched = note_on(r->result, "watches", name);
    add_title(r, name);
    text_printf(&r->page, "<div class=grid>");
    const bool varies = add_figures(r, name);
    if (varies) {
        add_plot(r, PLOT_HISTOGRAM, name, "Histogram of");
    }
    const bool has_fan = (!watched && is_watched_earlier(r, name)) ||
                         add_plot(r, PLOT_FAN, watched ? watched : name, "Fan chart of");
    if (varies && !add_plot(r, PLOT_SENSITIVITY, name, "Sobol indices of")) {
        add_plot(r, PLOT_REGRESSION, name, "Linear fit to the inputs of");
    }
    if (varies && !grid_name(r->result, 0)) {
        add_plot(r, PLOT_CONVERGENCE, name, "Convergence of");
    }
    text_printf(&r->page, "</div>\n");
    if (!has_fan && strcmp(name, "t") != 0) {
        html_with_class(
            &r->page, "p", "faint",
            watched || !tumble_facts_find(&r->result->facts, "measures", name)
                ? "To see it over time, the study needs output.every, and this column in its "
                  "statistics."
                : "To see its formula over time, make that an observable, and set output.every.");
    }
}

/* Without a choice of the study's, they are those of what it asks about first. */
void add_paths(struct report *r, enum picture_size size) {
    struct plot plot = {r->result, PLOT_TRAJECTORY};
    const bool is_chosen = study_choice(&plot, "x") || study_choice(&plot, "y");
    for (const char *const *name = r->featured; *name && !plot.y && !is_chosen; name++) {
        const char *shown =
            note_on(r->result, "watches", *name) ? note_on(r->result, "watches", *name) : *name;
        plot.y =
            table_column(&r->result->tables[TABLE_TRAJECTORY], shown) >= ROW_COLUMNS ? shown : NULL;
    }
    add_picture(r, plot, size, "Trajectories");
}

/* The study's own pair, and a vehicle's place if that is another. */
static void add_ends(struct report *r) {
    const struct plot plot = {r->result};
    const char *x = study_choice(&plot, "x");
    const char *y = study_choice(&plot, "y");
    const bool has_pair = x && y && strcmp(x, "t") != 0;
    const bool is_vehicle = is_position(r->result, "x");
    const char *shade = study_choice(&plot, "color") ? NULL : "status";
    add_heading(r, "Ends and paths",
                "Where each member ended. One that misses a requirement is red. One whose "
                "computation failed is a black cross, at its last good state.");
    text_printf(&r->page, "<div class=grid>");
    if (has_pair || !is_vehicle) {
        add_picture(r, (struct plot){.kind = PLOT_SCATTER, .colour = shade}, PICTURE_USUAL,
                    "Final states, with the covariance ellipse");
    }
    if (is_vehicle && !(has_pair && is_position(r->result, x) && is_position(r->result, y))) {
        add_picture(r, (struct plot){.kind = PLOT_SCATTER, .x = "x", .y = "y", .colour = shade},
                    PICTURE_USUAL,
                    "Final positions, with their circles and the covariance ellipse");
    }
    add_paths(r, PICTURE_USUAL);
    text_printf(&r->page, "</div>\n");
}

void add_outcomes(struct report *r) {
    const bool many_stop = facts_number(&r->result->facts, "counts", "stopped", 0) >
                           0.05 * (double)r->result->tables[TABLE_FINAL].rows;
    add_heading(
        r, "Outcomes",
        "The figures cover the members that ran to the end or stopped. Their intervals take the "
        "members "
        "as independent draws, and so are on the safe side for the samplers sobol and latin.");
    if (count_designs_of(r) > 1) {
        html_element(&r->page, "p", "They take all designs together.");
    }
    for (const char *const *name = r->featured; *name; name++) {
        if (many_stop || strcmp(*name, "t") != 0 || limits_on(r->result, *name, false).count > 0) {
            add_variable(r, *name);
        }
    }
    if (r->unfeatured > 0) {
        text_printf(&r->page, "<p>The table of all outcomes has %d more.</p>\n", r->unfeatured);
    }
    add_ends(r);
}
