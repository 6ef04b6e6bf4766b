/* An SDF file, with a model or a world of some; or a URDF file, as one such model. */
#include "import/sdf.h"

#include <string.h>

#include "base/names.h"
#include "study/fields.h"

static void leave_out_of_pose(struct model_file *model, const struct element *element,
                              const char *link) {
    leave_out_other_values(model, child_of(element, "pose"),
                           KEYS("relative_to", "frame", "degrees", "rotation_format"), link);
}

/* Gives the link its volume, and returns the mass that its collisions have at their densities. */
static struct solid read_collisions(struct model_file *model, struct frames *frames,
                                    struct frame *frame, struct link *link) {
    struct reader *r = model->r;
    const struct element *inertial = child_of(frame->element, "inertial");
    struct solid mass = {0};
    EACH_ELEMENT(child, frame->element) {
        struct solid volume;
        if (!has_tag(child, "collision")) {
            continue;
        }
        leave_out_of_pose(model, child, frame->name);
        if (read_volume(model, child, pose_in_link(frames, frame, child), &volume)) {
            add_solid(&link->volume, volume);
            add_solid(&mass,
                      scaled_solid(volume, read_size(r, child, "density",
                                                     read_size(r, inertial, "density", 1000))));
        } else if (read_truth(r, inertial, "auto", false)) {
            reject_element(r, child,
                           "auto=\"true\" asks for the inertia of a shape that has no formula; "
                           "give the link its <mass> and <inertia>");
        }
    }
    return mass;
}

static void read_link(struct model_file *model, struct frames *frames, struct frame *frame) {
    struct reader *r = model->r;
    const struct element *element = frame->element;
    const struct element *inertial = child_of(element, "inertial");
    struct link *link = add_link(model, frame->name, pose_of_frame(frames, frame));
    const struct solid of_collisions = read_collisions(model, frames, frame, link);
    if (read_truth(r, inertial, "auto", false)) {
        if (!(of_collisions.amount > 0)) {
            reject_element(r, inertial,
                           "auto=\"true\" needs a collision with a volume and a density");
        }
        link->mass =
            scaled_solid(of_collisions, read_size(r, inertial, "mass", of_collisions.amount) /
                                            of_collisions.amount);
    } else {
        double tensor[9];
        read_tensor(model, child_of(inertial, "inertia"), false, frame->name, tensor);
        link->mass = solid_at(pose_of_inertial(frames, frame, inertial),
                              read_size(r, inertial, "mass", 1), tensor);
        if (!value_in(inertial, "mass") || !child_of(inertial, "inertia")) {
            add_note(model, element,
                     "the link '%.80s' lacks its <mass> or <inertia>, so it has SDF's default of 1 "
                     "for that, as in Gazebo",
                     frame->name);
        }
    }
    read_added_mass(r, child_of(inertial, "fluid_added_mass"), link);
    link->is_weightless = !read_truth(r, element, "gravity", true);
    leave_out_other_values(model, inertial,
                           KEYS("auto", "mass", "pose", "inertia", "density", "fluid_added_mass"),
                           frame->name);
    leave_out_of_pose(model, inertial, frame->name);
    leave_out_of_pose(model, element, frame->name);
    leave_out_the_rest(model, element,
                       KEYS("pose", "inertial", "collision", "gravity", "self_collide"));
}

static void add_plugins(struct model_file *model, const struct element *element,
                        const char *prefix) {
    EACH_ELEMENT(child, element) {
        if (has_tag(child, "plugin")) {
            add_plugin(model, child, prefix);
        }
    }
}

/* With its leader at 0, a joint that mimics it is at offset - multiplier * reference. */
static void check_mimics(struct model_file *model, const struct element *joint) {
    EACH_ELEMENT(axis, joint) {
        const struct element *mimic = child_of(axis, "mimic");
        if (read_double(model->r, mimic, "offset", 0) !=
            read_double(model->r, mimic, "multiplier", 1) *
                read_double(model->r, mimic, "reference", 0)) {
            add_note(model, mimic,
                     "the offset and the reference of this <mimic> would move '%.80s' from its "
                     "start, but are ignored; give its links the poses that they should have",
                     name_of(joint));
        }
    }
}

static void read_model(struct model_file *model, struct element *element) {
    take_in_models(model, element);
    struct frames *frames = list_frames(model, element);
    model->name = name_of(element);
    model->start = pose_of_model(frames);
    if (read_truth(model->r, element, "static", false)) {
        add_note(model, element, "the model is static in Gazebo, and free here");
    }
    for (struct frame *frame = frames->all; frame < frames->all + frames->count; frame++) {
        if (has_tag(frame->element, "link") && frame->is_urdf) {
            read_urdf_link(model, frame, pose_of_frame(frames, frame));
        } else if (has_tag(frame->element, "link")) {
            read_link(model, frames, frame);
        } else if (has_tag(frame->element, "joint")) {
            leave_out_joint(model, frame->element);
            check_mimics(model, frame->element);
        } else if (has_tag(frame->element, "model")) {
            add_plugins(model, frame->element, frame->prefix);
            leave_out_the_rest(model, frame->element,
                               KEYS("pose", "link", "joint", "frame", "model", "plugin", "static",
                                    "self_collide", "uri", "name", "placement_frame", "robot"));
            leave_out_of_robot(model, child_of(frame->element, "robot"));
        }
    }
}

/* The models of a file, and the includes that name none which can be had. */
struct choice {
    struct element *named, *moving, *any, *missing;
    int moving_count, count;
    advice names;
};

static void consider(struct model_file *model, struct choice *choice, struct element *element,
                     const char *wanted) {
    if (has_tag(element, "include") && !take_in_model(model, element)) {
        const char *name = value_in(element, "name");
        choice->missing = !choice->missing || (wanted && name && strcmp(name, wanted) == 0)
                              ? element
                              : choice->missing;
    }
    if (!has_tag(element, "model")) {
        return;
    }
    const size_t used = strlen(choice->names.text);
    snprintf(choice->names.text + used, sizeof choice->names.text - used, "%s%.80s",
             choice->count++ ? ", " : "", name_of(element));
    choice->any = element;
    choice->named =
        !choice->named && wanted && strcmp(name_of(element), wanted) == 0 ? element : choice->named;
    if (!read_truth(model->r, element, "static", false)) {
        choice->moving = element;
        choice->moving_count++;
    }
}

/* Without a name: the only one, or the only one that is not static. */
static struct element *chosen_model(struct model_file *model, struct element *root,
                                    const char *wanted) {
    struct reader *r = model->r;
    struct choice choice = {0};
    EACH_ELEMENT(child, root) {
        consider(model, &choice, child, wanted);
        const struct element *world = has_tag(child, "world") ? child : NULL;
        EACH_ELEMENT(inner, world) { consider(model, &choice, inner, wanted); }
    }
    if (choice.named ||
        (!wanted && (choice.moving_count == 1 || (choice.count == 1 && !choice.missing)))) {
        return choice.named ? choice.named : choice.moving ? choice.moving : choice.any;
    }
    const char *missing = value_in(choice.missing, "name");
    if (choice.missing &&
        (choice.moving_count == 0 || (wanted && missing && strcmp(missing, wanted) == 0))) {
        reject_include(r, choice.missing);
    }
    if (choice.count == 0) {
        reject_element(r, root, "the file has no <model>");
    }
    if (wanted) {
        reject_element(r, root, "there is no model '%.80s'; give --model one of: %s", wanted,
                       choice.names.text);
    }
    reject_element(r, root, "the file has %d models; give --model one of: %s", choice.count,
                   choice.names.text);
}

static void read_world(struct model_file *model, const struct element *world,
                       const struct element *chosen) {
    if (!read_doubles(model->r, world, "gravity", 3, model->gravity)) {
        read_doubles(model->r, child_of(world, "physics"), "gravity", 3,
                     model->gravity); /* up to SDF 1.5 */
    }
    add_plugins(model, world, "");
    EACH_ELEMENT(child, world) {
        if (has_tag(child, "model") && child != chosen) {
            leave_out(model, "other models", name_of(child));
        } else if (has_tag(child, "include")) {
            leave_out(model,
                      "includes that are not on this machine; tumble fetches nothing, so download "
                      "one to import it",
                      value_in(child, "uri") ? value_in(child, "uri") : "");
        }
    }
    leave_out_the_rest(
        model, world,
        KEYS("model", "include", "gravity", "plugin", "physics", "gui", "scene", "light", "frame"));
}

void read_root(struct model_file *model, struct element *root, const char *wanted) {
    if (has_tag(root, "robot")) {
        struct element *holder = NEW(model->r, struct element, 1);
        *holder = *root;
        holder->first = holder->last = NULL;
        add_copy(model->r, holder, model_of_robot(model->r, root));
        root = holder;
    }
    struct element *chosen = chosen_model(model, root, wanted);
    read_model(model, chosen);
    read_world(model, chosen->parent, chosen);
}
