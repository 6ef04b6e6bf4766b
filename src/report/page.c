#include "report/page.h"

/* Pictures stop here, which leaves the tables room within 5 MB. */
enum { MOST_BYTES = 4400000 };

bool add_picture(struct report *r, struct plot plot, enum picture_size size,
                 const char *description) {
    static const double inches[][2] = {{3, 2}, {5.2, 3.3}, {6, 4.3}};
    struct canvas canvas = {.format = FORMAT_PNG,
                            .width = 72 * inches[size][0],
                            .height = 72 * inches[size][1],
                            .pixels = (size == PICTURE_LARGE ? 190.0 : 165.0) / 72};
    plot.result = r->result;
    const tumble_status status = r->status == TUMBLE_OK ? render_plot(&plot, &canvas) : r->status;
    const bool fits = r->page.size + canvas.bytes.size * 4 / 3 <= MOST_BYTES;
    if (status == TUMBLE_OK && fits) {
        html_picture(&r->page, &canvas.bytes, description);
    }
    r->pictures_left_out += status == TUMBLE_OK && !fits;
    keep_status(r, status == TUMBLE_BAD_INPUT ? TUMBLE_OK : status);
    text_free(&canvas.bytes);
    return status == TUMBLE_OK && fits;
}

void add_heading(struct report *r, const char *title, const char *explanation) {
    html_element(&r->page, "h2", title);
    html_element(&r->page, "p", explanation);
    text_printf(&r->page, "\n");
}

void begin_card(struct report *r, const char *kind, const char *headline) {
    text_printf(&r->page, "<div class=\"card %s\">", kind);
    html_element(&r->page, "strong", headline);
}

void begin_fold(struct report *r, const char *title, const char *explanation) {
    text_printf(&r->page, "<details>");
    html_element(&r->page, "summary", title);
    if (explanation) {
        html_element(&r->page, "p", explanation);
    }
}

void end_fold(struct report *r) { text_printf(&r->page, "</details>\n"); }

void add_sheet(struct report *r, enum table table, const char *const *columns, int64_t first) {
    keep_status(r, r->status == TUMBLE_OK ? html_sheet(&r->page, r->result, table, columns, first)
                                          : r->status);
}
