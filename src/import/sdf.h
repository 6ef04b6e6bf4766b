/* The parts of the SDF reader, which takes a URDF robot for one kind of model. */
#ifndef TUMBLE_IMPORT_SDF_H
#define TUMBLE_IMPORT_SDF_H

#include "import/model.h"

/* ---- sdf_frames.c ---- */

/* Of a world, a model, a link, a joint or a <frame>. */
struct frame {
    const struct element *element;
    const char *name;
    const char *prefix;  /* of a model: for the names inside it, such as "arm::" */
    struct frame *model; /* that it stands in; NULL for the outermost */
    struct frame *base;  /* that its pose is given in, once that is known */
    struct pose in_base;
    bool is_urdf;
    struct frame *merged_into; /* of a URDF link: its parent, if Gazebo makes one link of the two */
    bool is_weightless;        /* of a URDF link, with all that are merged into it */
};

struct frames {
    struct reader *r;
    struct model_file *file;
    struct frame all[MAX_FRAMES]; /* the first is the outermost model's */
    int count, depth;
};

/* Those of a model or a world, and of all that it holds. */
struct frames *list_frames(struct model_file *file, const struct element *outermost);
struct frame *add_frame(struct frames *frames, const struct element *element, struct frame *model);
/* Refuses the element if its quaternion has no direction. */
struct pose checked_pose(struct reader *r, const struct element *at, const double origin[3],
                         const double xyzw[4]);
/* In the outermost model. */
struct pose pose_of_frame(struct frames *frames, struct frame *frame);
/* Likewise, of a collision of this link. */
struct pose pose_in_link(struct frames *frames, struct frame *link, const struct element *element);
/* Likewise, of the link's <inertial>, or NULL. */
struct pose pose_of_inertial(struct frames *frames, struct frame *link,
                             const struct element *inertial);
/* Of the outermost model, in its world. */
struct pose pose_of_model(struct frames *frames);

/* ---- sdf_include.c ---- */

/* Turns an <include> into the <model> that it names, if that is a file on this machine. */
bool take_in_model(struct model_file *file, struct element *include);
/* The same for each within a model, however deep; one that cannot be had is an error. */
void take_in_models(struct model_file *file, struct element *model);
_Noreturn void reject_include(struct reader *r, const struct element *include);

/* ---- urdf.c ---- */

/* A <model> that holds what <gazebo> adds to it, and then the <robot>. Each link and joint gets the
 * <gazebo> elements that refer to it as children. */
struct element *model_of_robot(struct reader *r, struct element *robot);
/* Those of its links and joints, each with its base. */
void add_robot_frames(struct frames *frames, const struct element *robot, struct frame *model);
void read_urdf_link(struct model_file *model, struct frame *frame, struct pose pose);
/* Lists what is not read of a <robot>, outside its links. It takes NULL for none. */
void leave_out_of_robot(struct model_file *model, const struct element *robot);

#endif
