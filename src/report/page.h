/* The page of a report, and its parts. */
#ifndef TUMBLE_REPORT_PAGE_H
#define TUMBLE_REPORT_PAGE_H

#include <math.h>

#include "base/names.h"
#include "plot/plot.h"
#include "report/html.h"

enum { MOST_FEATURED = 40 };

struct report {
    const tumble_result *result;
    struct text page;
    tumble_status status;
    int pictures_left_out; /* to keep the page small */
    /* The columns of `final` that get a part of their own. */
    const char *featured[MOST_FEATURED + 1];
    int unfeatured; /* more that would have had one */
};

/* Keeps the first failure. */
static inline void keep_status(struct report *r, tumble_status status) {
    r->status = r->status == TUMBLE_OK ? status : r->status;
}

static inline bool has(const struct report *r, enum table table) {
    return r->result->tables[table].rows > 0;
}

/* It is 1 unless the study's grid is several designs. */
static inline double count_designs_of(const struct report *r) {
    return fmax(facts_number(&r->result->facts, "", "design_count", 1), 1);
}

/* Or NULL. */
static inline const char *unit_of(const struct report *r, const char *name) {
    return tumble_facts_find(&r->result->facts, "units", name);
}

/* ---- page.c ---- */

enum picture_size { PICTURE_SMALL, PICTURE_USUAL, PICTURE_LARGE };

/* Returns whether it is on the page. A plot that this result cannot have is left out. */
bool add_picture(struct report *r, struct plot plot, enum picture_size size,
                 const char *description);
void add_heading(struct report *r, const char *title, const char *explanation);
/* Opens a <div>. The kind is "good", "bad", "doubt" or "plain". */
void begin_card(struct report *r, const char *kind, const char *headline);
/* A part that is folded away. The explanation may be NULL. */
void begin_fold(struct report *r, const char *title, const char *explanation);
void end_fold(struct report *r);
void add_sheet(struct report *r, enum table table, const char *const *columns, int64_t first);

/* ---- The parts, in their order ---- */

void add_opening(struct report *r);
void add_requirements(struct report *r); /* within the opening */
void add_designs(struct report *r);
void add_inputs(struct report *r);
void choose_featured(struct report *r);
void add_outcomes(struct report *r);
void add_paths(struct report *r, enum picture_size size);
void add_details(struct report *r);

#endif
