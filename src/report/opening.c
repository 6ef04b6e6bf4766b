/* The first screen: the study's own comment, the verdict, and what puts it in doubt. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/number.h"
#include "report/page.h"
#include "study/study.h"

/* The rest of a long one is with the study's text. A line for an editor is no part of it. */
static void add_comment(struct report *r, const char *study) {
    enum { MOST_BYTES = 420 };
    struct text words = {0};
    for (const char *line = study; line && *line == '#' && words.size <= MOST_BYTES;
         line = strchr(line, '\n') ? strchr(line, '\n') + 1 : NULL) {
        const char *start = line + strspn(line, "# \t");
        const size_t length = strcspn(start, "\n");
        if (strspn(start, "-=*_~ ") < length && strncmp(start, "yaml-language-server:", 21) != 0) {
            text_printf(&words, "%s%.*s", words.size ? " " : "", (int)length, start);
        }
    }
    if (words.size > MOST_BYTES) {
        const char *space = memrchr(words.data, ' ', MOST_BYTES);
        words.size = space ? (size_t)(space - words.data) : MOST_BYTES;
        text_printf(&words, " \u2026");
    }
    if (words.size > 0) {
        html_with_class(&r->page, "p", "question", text_string(&words));
    }
    keep_status(r, text_status(&words));
    text_free(&words);
}

static void end_card(struct report *r, const char *words) {
    html_element(&r->page, "p", words);
    text_printf(&r->page, "</div>\n");
}

static void add_stop(struct report *r, const struct selected_row *row) {
    enum { CONDITION, STOPPED, MEMBERS, PROBABILITY, LOW_END, HIGH_END, FIRST_TIME, MEDIAN_TIME };
    const double *at = row->at;
    const path_text when =
        make_path(" The first stops at t = %s, and half by %s.",
                  spread_text(at[FIRST_TIME], 0).text, spread_text(at[MEDIAN_TIME], 0).text);
    begin_card(r, "plain",
               make_path("stop at %s: %.0f of %.0f members%s",
                         row->labels[CONDITION] ? row->labels[CONDITION] : "", at[STOPPED],
                         at[MEMBERS], count_designs_of(r) > 1 ? ", over all designs" : "")
                   .text);
    end_card(r, make_path("Probability %s (95%% interval %s to %s).%s",
                          at[MEMBERS] > 0 ? probability_text(at[PROBABILITY]).text : "unknown",
                          probability_text(at[LOW_END]).text, probability_text(at[HIGH_END]).text,
                          at[STOPPED] > 0 ? when.text : "")
                    .text);
}

static void add_stops(struct report *r) {
    struct selection s = {0};
    keep_status(r, select_rows(r->result, TABLE_STOPS, NULL, NULL,
                               NAMES("condition", "count", "members", "probability", "low", "high",
                                     "t_min", "t_q50"),
                               &s));
    for (size_t i = 0; i < s.count; i++) {
        add_stop(r, &s.rows[i]);
    }
    free(s.rows);
}

/* Of a column that no requirement judges. */
static void add_range(struct report *r, const char *name) {
    enum { MIDDLE, FROM, TO, LEAST_VALUE, LEAST_MEMBER, MOST_VALUE, MOST_MEMBER, STD };
    struct selection s;
    if (select_rows(r->result, TABLE_OUTCOMES, "variable", name,
                    NAMES("q50", "q05", "q95", "min", "min_member", "max", "max_member", "std"),
                    &s) != TUMBLE_OK) {
        return;
    }
    const double *at = s.rows[0].at;
    const char *unit = unit_of(r, name);
    if (at[STD] > 0 && !note_on(r->result, "rounding", name)) {
        begin_card(
            r, "plain",
            make_path("%s%s: median %s %s", name,
                      tumble_facts_find(&r->result->facts, "measures", name) ? "" : " at the end",
                      spread_text(at[MIDDLE], at[STD]).text, unit ? unit : "")
                .text);
        end_card(r,
                 make_path("90%% lie from %s to %s. The least is %s, of member %.0f, and the most "
                           "%s, of member %.0f.",
                           spread_text(at[FROM], at[STD]).text, spread_text(at[TO], at[STD]).text,
                           spread_text(at[LEAST_VALUE], at[STD]).text, at[LEAST_MEMBER],
                           spread_text(at[MOST_VALUE], at[STD]).text, at[MOST_MEMBER])
                     .text);
    }
    free(s.rows);
}

static void add_counts(struct report *r) {
    const tumble_facts *facts = &r->result->facts;
    const double group = facts_number(facts, "", "sensitivity_group", 1);
    text_printf(&r->page, "<p class=faint>Members:");
    for (int status = 0, named = 0; status < STATUSES; status++) {
        const double count = facts_number(facts, "counts", member_status_names[status], 0);
        if (count > 0) {
            text_printf(&r->page, "%s %.0f %s", named++ ? "," : "", count,
                        member_status_names[status]);
        }
    }
    if (group > 1) {
        text_printf(&r->page, ". Two in %.0f are independent draws, and the figures cover those",
                    group);
    }
    text_printf(&r->page, ".</p>\n");
}

static path_text title_of_advice(const tumble_facts *facts, const char *topic) {
    const double count = facts_number(facts, "counts", topic, 0);
    return count > 0
               ? make_path("Warning: %.0f member%s %s", count, count == 1 ? " is" : "s are", topic)
               : make_path("Warning: %s",
                           strcmp(topic, "step_error") == 0 ? "the step is too long" : topic);
}

static void add_doubts(struct report *r) {
    const tumble_facts *facts = &r->result->facts;
    for (const struct fact *fact = facts->items; fact < facts->items + facts->count; fact++) {
        const bool is_advice = strcmp(fact->group, "advice") == 0;
        if (is_advice || strcmp(fact->group, "warnings") == 0) {
            begin_card(r, "doubt", is_advice ? title_of_advice(facts, fact->key).text : "Warning");
            end_card(r, fact->value);
        }
    }
}

void add_opening(struct report *r) {
    enum { MOST_RANGES = 3 };
    const tumble_facts *facts = &r->result->facts;
    add_comment(r, tumble_facts_find(facts, "", "study"));
    if (facts_number(facts, "", "complete", 1) == 0) {
        begin_card(r, "bad", "This run ended early, and lacks members.");
        end_card(r, "Finish it with --resume.");
    }
    text_printf(&r->page, "<section id=verdict>");
    if (has(r, TABLE_REQUIREMENTS)) {
        add_requirements(r);
    }
    if (has(r, TABLE_STOPS)) {
        add_stops(r);
    }
    add_doubts(r);
    const bool shows_ranges =
        !has(r, TABLE_REQUIREMENTS) && !has(r, TABLE_CROSSINGS) && !has(r, TABLE_IMAGE);
    for (int i = 0; shows_ranges && i < MOST_RANGES && r->featured[i]; i++) {
        add_range(r, r->featured[i]);
    }
    add_counts(r);
    text_printf(&r->page, "</section>\n");
}
