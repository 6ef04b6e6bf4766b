/* The inputs: each as the study has it, and as the members have drawn it. */
#include <string.h>

#include "base/file.h"
#include "report/page.h"
#include "study/study.h"
#include "study/tree.h"

enum { MOST_LISTED = 100, MOST_DRAWN = 16 };

/* As "normal: mean 0, std 2". */
static void describe(struct text *page, const struct node *node, int depth) {
    const bool is_list = node->kind == NODE_LIST;
    html_text(page, node->kind == NODE_SCALAR ? node->text : is_list ? "[" : "");
    EACH_CHILD(child, node) {
        html_text(page, child == node->first ? "" : ", ");
        html_text(page, child->key ? child->key : "");
        html_text(page, !child->key                                   ? ""
                        : depth == 0 && (child->first || child->text) ? ": "
                                                                      : " ");
        describe(page, child, depth + 1);
    }
    html_text(page, is_list ? "]" : "");
}

static void list_inputs(struct report *r, const struct node *inputs) {
    int listed = 0;
    text_printf(&r->page,
                "<table><tr><th>input</th><th>unit</th><th>distribution or formula</th></tr>\n");
    for (const struct node *input = inputs->first; input && listed++ < MOST_LISTED;
         input = input->next) {
        text_printf(&r->page, "<tr>");
        html_element(&r->page, "th", input->key);
        html_element(&r->page, "td", unit_of(r, input->key) ? unit_of(r, input->key) : "");
        text_printf(&r->page, "<td>");
        describe(&r->page, input, 0);
        text_printf(&r->page, "</td></tr>\n");
    }
    text_printf(&r->page, "</table>\n");
    if (inputs->count > MOST_LISTED) {
        text_printf(&r->page, "<p>The study's text has %d more.</p>\n",
                    inputs->count - MOST_LISTED);
    }
}

/* The small pictures have no key. This names the colours that they have, beside the usual blue. */
static void explain_colours(struct report *r) {
    const tumble_facts *facts = &r->result->facts;
    const bool mostly_stop = is_stopping_usual(r->result);
    double failed = 0;
    for (int status = STATUS_INVALID; status < STATUSES; status++) {
        failed += facts_number(facts, "counts", member_status_names[status], 0);
    }
    const path_text words = make_path(
        "%s%s%s", count_misses(r->result) > 0 ? "Members that miss a requirement are red. " : "",
        facts_number(facts, "counts", mostly_stop ? "ok" : "stopped", 0) == 0 ? ""
        : mostly_stop ? "Members that ran to the end without a stop are light blue. "
                      : "Members that stopped are orange. ",
        failed > 0 ? "Members whose computation failed are black." : "");
    if (*words.text) {
        html_with_class(&r->page, "p", "faint", words.text);
    }
}

/* Formulas only repeat the others. Grids are flat, so they are drawn only to show the misses. */
static void draw_inputs(struct report *r, const struct node *inputs) {
    const struct stored_table *table = &r->result->tables[TABLE_INPUTS];
    explain_colours(r);
    text_printf(&r->page, "<div class=\"grid small\">");
    for (int c = 1, drawn = 0; c < table->width && drawn < MOST_DRAWN; c++) {
        const char *name = table->names[c];
        const struct node *node = tree_find(inputs, name);
        const bool shows_misses =
            count_misses(r->result) > 0 && tumble_facts_find(&r->result->facts, "grids", name);
        if (!node || shows_misses || (node->kind == NODE_MAP && !tree_find(node, "grid"))) {
            add_picture(
                r, (struct plot){.kind = PLOT_HISTOGRAM, .y = name, .title = "", .of_input = true},
                PICTURE_SMALL, make_path("Histogram of the input %s", name).text);
            drawn++;
        }
    }
    text_printf(&r->page, "</div>\n");
}

/* Or NULL, if the text is no study. */
static const struct node *inputs_in(struct reader *reader, const char *study) {
    if (setjmp(reader->escape)) {
        return NULL;
    }
    const struct node *root = tree_parse(reader, study, strlen(study), NULL);
    return root->kind == NODE_MAP ? tree_find(root, "inputs") : NULL;
}

void add_inputs(struct report *r) {
    const char *study = tumble_facts_find(&r->result->facts, "", "study");
    struct reader reader = {.name = "the stored study"};
    const struct node *inputs = study ? inputs_in(&reader, study) : NULL;
    if (inputs && inputs->kind == NODE_MAP && inputs->first) {
        html_element(&r->page, "h2", "Inputs");
        list_inputs(r, inputs);
        if (r->result->tables[TABLE_INPUTS].rows > 1) {
            draw_inputs(r, inputs);
        }
    }
    arena_free(reader.arena);
}
