/* The frames of an SDF model. The pose of each may be given in any other, by its name. */
#include <math.h>
#include <string.h>

#include "base/names.h"
#include "import/sdf.h"
#include "study/fields.h"
#include "target/precision.h"

struct frame *add_frame(struct frames *frames, const struct element *element, struct frame *model) {
    struct reader *r = frames->r;
    if (frames->count == MAX_FRAMES) {
        reject_element(r, element, "the model is over the limit of %d links, joints and frames",
                       MAX_FRAMES);
    }
    struct frame *frame = &frames->all[frames->count++];
    *frame = (struct frame){element, model ? joined_text(r, model->prefix, name_of(element)) : "",
                            "", model};
    if (model && !has_tag(element, "model")) {
        return frame;
    }
    if (model) {
        frame->prefix = read_truth(r, element, "merge", false) ? model->prefix
                                                               : joined_text(r, frame->name, "::");
    }
    EACH_ELEMENT(child, element) {
        if (find_name(KEYS("link", "joint", "frame", "model"), child->tag) >= 0) {
            add_frame(frames, child, frame);
        } else if (has_tag(child, "robot")) {
            add_robot_frames(frames, child, frame);
        }
    }
    return frame;
}

struct frames *list_frames(struct model_file *file, const struct element *outermost) {
    struct frames *frames = NEW(file->r, struct frames, 1);
    frames->r = file->r;
    frames->file = file;
    add_frame(frames, outermost, NULL);
    return frames;
}

/* It may be in an include that is not on this machine. */
static void note_unknown_frame(struct frames *frames, const struct element *at, const char *name) {
    add_note(frames->file, at,
             "the pose of '%.80s' is relative to '%.80s', which is not found, and so is taken for "
             "the world",
             name_of(at), name);
}

/* Before SDF 1.7, a joint could have the name of a link, which comes first. */
static struct frame *frame_named(struct frames *frames, struct frame *model, const char *name,
                                 const struct element *at) {
    const bool in_world = has_tag(model->element, "world");
    if (strcmp(name, in_world ? "world" : "__model__") == 0) {
        return model;
    }
    const size_t skipped = strlen(model->prefix);
    const char *ending = strstr(name, "::__model__");
    const size_t length = ending ? (size_t)(ending - name) : strlen(name);
    struct frame *found = NULL;
    for (struct frame *frame = frames->all + 1; frame < frames->all + frames->count; frame++) {
        if (strncmp(frame->name, model->prefix, skipped) == 0 &&
            strlen(frame->name) == skipped + length &&
            strncmp(frame->name + skipped, name, length) == 0 &&
            (!found || !has_tag(found->element, "link"))) {
            found = frame;
        }
    }
    if (!found && in_world) {
        note_unknown_frame(frames, at, name);
        return model;
    }
    if (!found) {
        reject_element(frames->r, at, "the model has no link, joint or frame '%.80s'", name);
    }
    return found;
}

struct pose checked_pose(struct reader *r, const struct element *at, const double origin[3],
                         const double xyzw[4]) {
    if (!isnormal(pow(hypot(hypot(xyzw[0], xyzw[1]), hypot(xyzw[2], xyzw[3])), 2))) {
        reject_element(r, at, "its quaternion is no rotation");
    }
    return pose_from_quaternion(origin, xyzw);
}

/* The element's <pose>, in whatever frame that is given. */
static struct pose written_pose(struct reader *r, const struct element *element) {
    const struct element *pose = child_of(element, "pose");
    const char *format = attribute_of(pose, "rotation_format");
    double numbers[7] = {0, 0, 0, 0, 0, 0, 1};
    if (format && strcmp(format, "quat_xyzw") == 0) {
        read_doubles(r, pose, NULL, 7, numbers);
        return checked_pose(r, pose, numbers, numbers + 3);
    }
    if (format && strcmp(format, "euler_rpy") != 0) {
        reject_element(r, pose, "rotation_format is euler_rpy or quat_xyzw, not '%.80s'", format);
    }
    read_doubles(r, pose, NULL, 6, numbers);
    for (int i = 3; i < 6 && read_truth(r, pose, "degrees", false); i++) {
        numbers[i] *= PI / 180;
    }
    return pose_from_angles(numbers, numbers + 3);
}

/* `frame` is the attribute's name before SDF 1.7. */
static const char *relative_to(const struct element *element) {
    const struct element *pose = child_of(element, "pose");
    return attribute_of(pose, attribute_of(pose, "relative_to") ? "relative_to" : "frame");
}

static struct pose pose_within(struct frames *frames, struct frame *frame,
                               const struct frame *outer);

/* A model's <pose> may be that of one of its frames, and not its own. */
static struct pose placed_pose(struct frames *frames, struct frame *frame) {
    const struct pose written = written_pose(frames->r, frame->element);
    const char *placed =
        has_tag(frame->element, "model") ? attribute_of(frame->element, "placement_frame") : NULL;
    if (!placed) {
        return written;
    }
    if (++frames->depth > MAX_XML_DEPTH) {
        reject_element(frames->r, frame->element,
                       "its placement_frame is given in terms of itself");
    }
    const struct pose inner =
        pose_within(frames, frame_named(frames, frame, placed, frame->element), frame);
    frames->depth--;
    return pose_product(written, pose_inverse(inner));
}

static void find_base(struct frames *frames, struct frame *frame) {
    const struct element *element = frame->element;
    const char *name = relative_to(element);
    if (!name) {
        name = has_tag(element, "joint") ? value_in(element, "child")
                                         : attribute_of(element, "attached_to");
    }
    frame->in_base = placed_pose(frames, frame);
    frame->base = name ? frame_named(frames, frame->model, name, element) : frame->model;
}

static struct pose pose_within(struct frames *frames, struct frame *frame,
                               const struct frame *outer) {
    const struct element *start = frame->element;
    struct pose pose = NO_POSE;
    for (int hops = 0; frame != outer; frame = frame->base) {
        if (hops++ > frames->count || !frame->model) {
            reject_element(
                frames->r, start,
                "the pose of '%.80s' leads round a loop of frames, and never to its model",
                name_of(start));
        }
        if (!frame->base) {
            find_base(frames, frame);
        }
        pose = pose_product(frame->in_base, pose);
    }
    return pose;
}

struct pose pose_of_frame(struct frames *frames, struct frame *frame) {
    return pose_within(frames, frame, frames->all);
}

struct pose pose_in_link(struct frames *frames, struct frame *link, const struct element *element) {
    struct frame *base = relative_to(element)
                             ? frame_named(frames, link->model, relative_to(element), element)
                             : link;
    return pose_product(pose_of_frame(frames, base), written_pose(frames->r, element));
}

/* SDFormat takes it in the link's frame, whatever it says. */
struct pose pose_of_inertial(struct frames *frames, struct frame *link,
                             const struct element *inertial) {
    const char *base = relative_to(inertial);
    if (base && strcmp(base, name_of(link->element)) != 0) {
        add_note(frames->file, inertial,
                 "the pose of an <inertial> is in its link's frame, as in Gazebo, so its "
                 "relative_to '%.80s' is ignored",
                 base);
    }
    return pose_product(pose_of_frame(frames, link), written_pose(frames->r, inertial));
}

struct pose pose_of_model(struct frames *frames) {
    const struct element *model = frames->all->element;
    const char *base = relative_to(model);
    const struct pose placed = placed_pose(frames, frames->all);
    if (!base || strcmp(base, "world") == 0) {
        return placed;
    }
    if (!has_tag(model->parent, "world")) {
        note_unknown_frame(frames, model, base);
        return placed;
    }
    struct frames *world = list_frames(frames->file, model->parent);
    return pose_product(pose_of_frame(world, frame_named(world, world->all, base, model)), placed);
}
