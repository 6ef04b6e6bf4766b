/* A look at the first members of an ensemble, before any run. */
#ifndef TUMBLE_SAMPLE_PREVIEW_H
#define TUMBLE_SAMPLE_PREVIEW_H

#include "sample/member.h"

enum { MOST_PREVIEWED = 10000 };

struct previewed {
    int64_t member;
    struct start start;
    const double *inputs;
    const double *workspace; /* as make_member() leaves it */
};

/* Returns whether to go on. */
typedef bool preview_visitor(void *context, const struct previewed *previewed);

/* Fails only for lack of memory. */
tumble_status preview_members(const tumble_study *study, preview_visitor *visit, void *context);

#endif
