/* Pieces of an HTML page. Whatever comes from a result goes in as text, never as markup. */
#ifndef TUMBLE_REPORT_HTML_H
#define TUMBLE_REPORT_HTML_H

#include "base/text.h"
#include "store/result.h"

void html_text(struct text *page, const char *text);
/* <tag>text</tag> */
void html_element(struct text *page, const char *tag, const char *text);
void html_with_class(struct text *page, const char *tag, const char *class, const char *text);
/* A cell, with the digits that show this spread. `title` is tumble's own word, or NULL. */
void html_number(struct text *page, double value, double spread, const char *title);
void html_picture(struct text *page, const struct text *png, const char *description);

/* One group of facts as a table, but for values of several lines. */
void html_facts(struct text *page, const tumble_facts *facts, const char *group);

/* The given columns of a sheet, from row `first`; nothing if the result lacks the sheet. */
tumble_status html_sheet(struct text *page, const tumble_result *result, enum table table,
                         const char *const *columns, int64_t first);

#endif
