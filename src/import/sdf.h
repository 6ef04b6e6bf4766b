/* The parts of the SDF reader. */
#ifndef TUMBLE_IMPORT_SDF_H
#define TUMBLE_IMPORT_SDF_H

#include "import/model.h"

/* ---- sdf_frames.c ---- */

/* Of a model, a link, a joint or a <frame>. */
struct frame {
    const struct element *element;
    const char *name;
    const char *prefix;  /* of a model: for the names inside it, such as "arm::" */
    struct frame *model; /* that it stands in; NULL for the outermost */
    struct frame *base;  /* that its pose is given in, once that is known */
    struct pose in_base;
};

struct frames {
    struct reader *r;
    struct frame all[MAX_FRAMES]; /* the first is the outermost model's */
    int count, depth;
};

/* Those of a model, and of all that it holds. */
struct frames *list_frames(struct reader *r, const struct element *model);
/* In the outermost model. */
struct pose pose_of_frame(struct frames *frames, struct frame *frame);
/* Likewise, of a collision or an <inertial> of this link. */
struct pose pose_in_link(struct frames *frames, struct frame *link, const struct element *element);
/* Of the outermost model, in what its <pose> is given in. */
struct pose pose_of_model(struct frames *frames);

/* ---- sdf_include.c ---- */

/* Turns an <include> into the <model> that it names, if that is a file on this machine. */
bool take_in_model(struct reader *r, struct element *include);
/* The same for each within a model, however deep; one that cannot be had is an error. */
void take_in_models(struct reader *r, struct element *model);
_Noreturn void reject_include(struct reader *r, const struct element *include);

#endif
