/* The verdict on each requirement, and on each design. A member that does not meet a requirement
 * "misses" it. The word "failed" is kept for a computation that went wrong. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/number.h"
#include "report/page.h"

/* The tables of all requirements together have up to so many rows. */
enum { MOST_ROWS = 320 };

enum { NAME, FORMULA, PASSED, MISSED, UNKNOWN, PROBABILITY, LOW, HIGH, WORST, MARGIN };
static const char *const headings[] = {
    [PASSED] = "passed", "missed", "unknown", "probability", "low", "high", "worst_member"};

/* The rows of one requirement, which has one for each design. */
struct verdict {
    const struct selected_row *rows, *worst;
    size_t first; /* their place in the table */
    size_t designs, good;
    double missed, unknown; /* members, of all designs */
};

static double required_of(const struct report *r) {
    return facts_number(&r->result->facts, "", "required_probability", 0);
}

static const char *label_of(const struct verdict *v, int column) {
    return v->rows->labels[column] ? v->rows->labels[column] : "";
}

/* Without a required probability, a row is good only if every member is known to pass. */
static bool is_good(double required, const double *at) {
    return required > 0 ? at[LOW] >= required : at[MISSED] + at[UNKNOWN] == 0 && at[PASSED] > 0;
}

static struct verdict sum_up(const struct report *r, const struct selection *s, size_t first,
                             size_t designs) {
    const struct selected_row *rows = s->rows + first;
    const double required = required_of(r);
    struct verdict v = {rows, rows, first, designs};
    for (const struct selected_row *row = rows; row < rows + designs; row++) {
        const double gain = row->at[LOW] - v.worst->at[LOW];
        v.worst = gain < 0 || (gain == 0 && row->at[MARGIN] < v.worst->at[MARGIN]) ? row : v.worst;
        v.good += is_good(required, row->at);
        v.missed += row->at[MISSED];
        v.unknown += row->at[UNKNOWN];
    }
    return v;
}

/* Those with members that miss, or may, come first. */
static void each_verdict(struct report *r, void (*add)(struct report *, const struct verdict *)) {
    struct selection s = {0};
    keep_status(r, select_rows(r->result, TABLE_REQUIREMENTS, NULL, NULL,
                               NAMES("requirement", "formula", "passed", "failed", "unknown",
                                     "probability", "low", "high", "worst_member", "margin"),
                               &s));
    const size_t designs = (size_t)fmin(count_designs_of(r), (double)s.count);
    for (int in_doubt = 1; in_doubt >= 0 && s.count > 0; in_doubt--) {
        for (size_t first = 0; first + designs <= s.count; first += designs) {
            const struct verdict v = sum_up(r, &s, first, designs);
            if ((v.missed + v.unknown > 0) == in_doubt) {
                add(r, &v);
            }
        }
    }
    free(s.rows);
}

/* The result's name is quoted for a shell. */
static void add_replay_command(struct report *r, double member) {
    const char *path = r->result->path;
    const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    const bool is_plain =
        !name[strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-")];
    struct text command = {0};
    text_printf(&command, "tumble replay %s%s", is_plain ? "" : "'", *name == '-' ? "./" : "");
    for (; *name; name++) {
        text_printf(&command, *name == '\'' ? "'\\%c'" : "%c", *name);
    }
    text_printf(&command, "%s %.0f", is_plain ? "" : "'", member);
    text_printf(&r->page, "<p class=faint>To see its path: ");
    html_element(&r->page, "code", text_string(&command));
    text_printf(&r->page, "</p>");
    text_free(&command);
}

static path_text answer_for_one(double required, const double *at) {
    if (required > 0) {
        return make_path("%s at a probability of %s", is_good(required, at) ? "met" : "NOT MET",
                         exact_text(required).text);
    }
    return at[MISSED] > 0
               ? make_path("%.0f of %.0f members miss it", at[MISSED], at[MISSED] + at[PASSED])
           : is_good(required, at)
               ? make_path("all %.0f members pass", at[PASSED])
               : make_path("%.0f members pass, and %.0f are unknown", at[PASSED], at[UNKNOWN]);
}

static path_text answer_for_designs(double required, const struct verdict *v) {
    const size_t others = v->designs - v->good;
    if (required > 0) {
        return make_path("%s at a probability of %s in %zu of %zu designs",
                         others ? "NOT MET" : "met", exact_text(required).text,
                         others ? others : v->good, v->designs);
    }
    return make_path("all members pass in %zu of %zu designs", v->good, v->designs);
}

static void add_card(struct report *r, const struct verdict *v) {
    const double required = required_of(r);
    const char *words = tumble_facts_find(&r->result->facts, "verdict", label_of(v, NAME));
    const path_text answer =
        v->designs > 1 ? answer_for_designs(required, v) : answer_for_one(required, v->rows->at);
    begin_card(r,
               v->good == v->designs           ? "good"
               : required > 0 || v->missed > 0 ? "bad"
                                               : "doubt",
               make_path("%s: %s", label_of(v, NAME), answer.text).text);
    text_printf(&r->page, "<p>");
    html_element(&r->page, "code", label_of(v, FORMULA));
    text_printf(&r->page, v->designs > 1 ? " " : " holds with ");
    html_text(&r->page, words ? words : "");
    text_printf(&r->page, ".</p>");
    if (isfinite(v->worst->at[WORST])) {
        add_replay_command(r, v->worst->at[WORST]);
    }
    text_printf(&r->page, "</div>\n");
}

void add_requirements(struct report *r) { each_verdict(r, add_card); }

/* The columns of the grids follow the usual ones. */
static int first_grid_column(const struct stored_table *table) {
    return table_column(table, "infeasible") + 1;
}

static void add_design(struct report *r, const struct verdict *v, size_t design) {
    const struct stored_table *table = &r->result->tables[TABLE_REQUIREMENTS];
    const double required = required_of(r);
    const double *at = v->rows[design].at;
    const bool is_bad = required > 0 ? !is_good(required, at) : at[MISSED] > 0;
    text_printf(&r->page, "<tr%s><td title=design>", is_bad ? " class=bad" : "");
    for (int c = first_grid_column(table); c < table->width; c++) {
        double value = NAN;
        keep_status(r, result_read(r->result, table, c, (int64_t)(v->first + design), 1, &value));
        html_text(&r->page, make_path("%s%s = %.10g", c > first_grid_column(table) ? ", " : "",
                                      table->names[c], value)
                                .text);
    }
    text_printf(&r->page, "</td>");
    if (required > 0) {
        text_printf(&r->page, "<td title=verdict>%s</td>", is_bad ? "NOT MET" : "met");
    }
    for (int c = PASSED; c <= WORST; c++) {
        html_number(&r->page, at[c], c >= PROBABILITY && c <= HIGH ? 1 - at[c] : 0, headings[c]);
    }
    text_printf(&r->page, "</tr>\n");
}

static void add_table_of_designs(struct report *r, const struct verdict *v) {
    const size_t rows = (size_t)r->result->tables[TABLE_REQUIREMENTS].rows;
    const size_t shown = rows > MOST_ROWS ? v->designs * MOST_ROWS / rows : v->designs;
    html_element(&r->page, "h3", label_of(v, NAME));
    text_printf(&r->page, "<table class=sheet><tr><th>design</th>%s",
                required_of(r) > 0 ? "<th>verdict</th>" : "");
    for (int c = PASSED; c <= WORST; c++) {
        html_with_class(&r->page, "th", "n", headings[c]);
    }
    text_printf(&r->page, "</tr>\n");
    for (size_t design = 0; design < shown; design++) {
        add_design(r, v, design);
    }
    text_printf(&r->page, "</table>\n");
    if (v->designs > shown) {
        text_printf(&r->page,
                    "<p><code>tumble export RESULT requirements</code> has %zu more.</p>\n",
                    v->designs - shown);
    }
}

void add_designs(struct report *r) {
    if (count_designs_of(r) > 1 && has(r, TABLE_REQUIREMENTS)) {
        add_heading(r, "Designs",
                    "Each point of the grid is judged by its own members. The 95% interval of its "
                    "probability runs from low to high.");
        each_verdict(r, add_table_of_designs);
    }
}
