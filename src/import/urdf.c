/* A URDF robot: a tree of links, each placed by its joint. As in SDFormat, it is read as a <model>
 * whose frame is the root link's, and <gazebo> elements add to that model and its links. */
#include <math.h>
#include <string.h>

#include "base/file.h"
#include "import/sdf.h"
#include "study/fields.h"

/* ---- <gazebo> ---- */

/* A link goes before a joint of the same name. */
static struct element *part_named(const struct element *robot, const char *name) {
    struct element *joint = NULL;
    EACH_ELEMENT(child, robot) {
        if (has_tag(child, "link") && strcmp(name_of(child), name) == 0) {
            return child;
        }
        joint = has_tag(child, "joint") && strcmp(name_of(child), name) == 0 ? child : joint;
    }
    return joint;
}

struct element *model_of_robot(struct reader *r, struct element *robot) {
    struct element *model = NEW(r, struct element, 1);
    *model =
        (struct element){"model", robot->attributes, "", .file = robot->file, .line = robot->line};
    int references = 0;
    EACH_ELEMENT(gazebo, robot) {
        if (!has_tag(gazebo, "gazebo")) {
            continue;
        }
        const char *reference = attribute_of(gazebo, "reference");
        if (reference && ++references > MAX_FRAMES) {
            reject_element(r, gazebo, "the robot is over the limit of %d references", MAX_FRAMES);
        }
        struct element *part = reference ? part_named(robot, reference) : NULL;
        if (part) {
            add_copy(r, part, gazebo);
        }
        EACH_ELEMENT(child, gazebo) {
            if (!reference || has_tag(child, "plugin")) {
                add_copy(r, model, child);
            }
        }
    }
    add_copy(r, model, robot);
    return model;
}

/* Whether a <gazebo> of this link or joint gives the key that value. */
static bool is_set(struct reader *r, const struct element *part, const char *key, bool value) {
    EACH_ELEMENT(child, part) {
        if (has_tag(child, "gazebo") && read_truth(r, child, key, !value) == value) {
            return true;
        }
    }
    return false;
}

static bool has_no_gravity(struct reader *r, const struct element *link) {
    return is_set(r, link, "gravity", false) || is_set(r, link, "turnGravityOff", true);
}

/* ---- The tree ---- */

static struct pose origin_of(struct model_file *model, const struct element *element,
                             const char *owner) {
    struct reader *r = model->r;
    const struct element *origin = child_of(element, "origin");
    double place[3] = {0};
    double angles[3] = {0};
    double xyzw[4];
    leave_out_other_values(model, origin, KEYS("xyz", "rpy", "quat_xyzw"), owner);
    read_doubles(r, origin, "xyz", 3, place);
    const bool has_angles = read_doubles(r, origin, "rpy", 3, angles);
    if (!read_doubles(r, origin, "quat_xyzw", 4, xyzw)) {
        return pose_from_angles(place, angles);
    }
    if (has_angles) {
        reject_element(r, origin, "has both rpy and quat_xyzw; keep one");
    }
    return checked_pose(r, origin, place, xyzw);
}

static bool has_type(const struct element *joint, const char *type) {
    return attribute_of(joint, "type") && strcmp(attribute_of(joint, "type"), type) == 0;
}

/* The frames of one robot. */
struct tree {
    struct reader *r;
    struct frame *first, *end;
};

static struct frame *frame_in(struct tree tree, const char *tag, const char *name) {
    for (struct frame *frame = tree.first; name && frame < tree.end; frame++) {
        if (has_tag(frame->element, tag) && strcmp(name_of(frame->element), name) == 0) {
            return frame;
        }
    }
    return NULL;
}

static struct frame *end_of_joint(struct tree tree, const struct element *joint, const char *end) {
    const char *name = attribute_of(child_of(joint, end), "link");
    struct frame *link = frame_in(tree, "link", name);
    if (!link) {
        reject_element(tree.r, joint, "its <%s> must name a link of the robot, and '%.80s' is none",
                       end, name ? name : "");
    }
    return link;
}

/* A joint is at 0, unless it mimics another: then it is at multiplier * leader + offset. */
static double position_of(struct tree tree, const struct element *joint, int depth) {
    const struct element *mimic = child_of(joint, "mimic");
    if (!mimic) {
        return 0;
    }
    if (depth > MAX_XML_DEPTH) {
        reject_element(tree.r, mimic, "'%.80s' mimics itself, or through more than %d joints",
                       name_of(joint), MAX_XML_DEPTH);
    }
    const struct frame *leader = frame_in(tree, "joint", attribute_of(mimic, "joint"));
    return read_double(tree.r, mimic, "multiplier", 1) *
               (leader ? position_of(tree, leader->element, depth + 1) : 0) +
           read_double(tree.r, mimic, "offset", 0);
}

/* Of the child link, in the joint's frame. */
static struct pose motion_of(struct tree tree, const struct element *joint) {
    const bool slides = has_type(joint, "prismatic");
    const bool turns = has_type(joint, "revolute") || has_type(joint, "continuous");
    const double position = slides || turns ? position_of(tree, joint, 0) : 0;
    if (position == 0) {
        return NO_POSE;
    }
    double axis[3] = {1, 0, 0};
    read_doubles(tree.r, child_of(joint, "axis"), "xyz", 3, axis);
    const double length = hypot(hypot(axis[0], axis[1]), axis[2]);
    if (!isnormal(length)) {
        reject_element(tree.r, joint, "the <axis> of '%.80s' has no direction", name_of(joint));
    }
    double origin[3];
    double xyzw[4] = {[3] = turns ? cos(position / 2) : 1};
    for (int i = 0; i < 3; i++) {
        origin[i] = slides ? position * axis[i] / length : 0;
        xyzw[i] = turns ? sin(position / 2) * axis[i] / length : 0;
    }
    return pose_from_quaternion(origin, xyzw);
}

static void join(struct model_file *model, struct tree tree, struct frame *joint) {
    const struct element *element = joint->element;
    struct frame *child = end_of_joint(tree, element, "child");
    if (child->base) {
        reject_element(tree.r, element,
                       "the link '%.80s' has a parent already, and a URDF robot is a tree",
                       name_of(child->element));
    }
    joint->base = end_of_joint(tree, element, "parent");
    joint->in_base = origin_of(model, element, joint->name);
    child->base = joint;
    child->in_base = motion_of(tree, element);
    if (has_type(element, "fixed") && strcmp(name_of(joint->base->element), "world") != 0 &&
        !is_set(tree.r, element, "preserveFixedJoint", true) &&
        !is_set(tree.r, element, "disableFixedJointLumping", true)) {
        child->merged_into = joint->base;
    }
    for (const struct frame *above = joint; above; above = above->base) {
        if (above == child) {
            reject_element(tree.r, element, "closes a loop, and a URDF robot is a tree");
        }
    }
}

/* SDFormat makes one link of those that fixed joints hold together. This is the first of them. */
static struct frame *head_of(struct frame *link) {
    while (link->merged_into) {
        link = link->merged_into;
    }
    return link;
}

void add_robot_frames(struct frames *frames, const struct element *robot, struct frame *model) {
    struct tree tree = {frames->r, frames->all + frames->count};
    EACH_ELEMENT(child, robot) {
        if (has_tag(child, "link") || has_tag(child, "joint")) {
            add_frame(frames, child, model)->is_urdf = true;
        }
    }
    tree.end = frames->all + frames->count;
    for (struct frame *frame = tree.first; frame < tree.end; frame++) {
        if (has_tag(frame->element, "joint")) {
            join(frames->file, tree, frame);
        }
    }
    int roots = 0;
    for (struct frame *frame = tree.first; frame < tree.end; frame++) {
        if (!frame->base && roots++ > 0) {
            reject_element(
                tree.r, frame->element,
                "no joint connects '%.80s' with the links before it, so its place is not known",
                name_of(frame->element));
        }
        if (!frame->base) {
            frame->base = model;
            frame->in_base = NO_POSE;
        }
        if (has_tag(frame->element, "link") && has_no_gravity(tree.r, frame->element)) {
            head_of(frame)->is_weightless = true;
        }
    }
}

/* ---- Links ---- */

static void read_gazebo(struct model_file *model, const struct element *gazebo, struct link *link) {
    EACH_ELEMENT(child, child_of(gazebo, "inertial")) {
        if (has_tag(child, "fluid_added_mass")) {
            read_added_mass(model->r, child, link);
            add_note(model, child,
                     "the <fluid_added_mass> of '%.80s' is read, though Gazebo may ignore one that "
                     "a URDF file gives",
                     link->name);
        } else {
            leave_out(model, make_path("<%.80s> in the <inertial> of a <gazebo>", child->tag).text,
                      link->name);
        }
    }
    leave_out_the_rest(model, gazebo, KEYS("plugin", "inertial", "gravity", "turnGravityOff"));
}

void read_urdf_link(struct model_file *model, struct frame *frame, struct pose pose) {
    struct reader *r = model->r;
    const struct element *element = frame->element;
    struct link *link = add_link(model, frame->name, pose);
    const struct element *inertial = child_of(element, "inertial");
    if (inertial) {
        double tensor[9];
        if (!attribute_of(child_of(inertial, "mass"), "value") || !child_of(inertial, "inertia")) {
            reject_element(r, inertial, "needs <mass value=\"...\"/> and <inertia>");
        }
        read_tensor(model, child_of(inertial, "inertia"), true, link->name, tensor);
        leave_out_other_values(model, inertial, KEYS("origin", "mass", "inertia"), link->name);
        leave_out_other_values(model, child_of(inertial, "mass"), KEYS("value"), link->name);
        link->mass = solid_at(pose_product(pose, origin_of(model, inertial, link->name)),
                              read_size(r, child_of(inertial, "mass"), "value", 0), tensor);
    }
    EACH_ELEMENT(child, element) {
        struct solid volume;
        if (has_tag(child, "gazebo")) {
            read_gazebo(model, child, link);
        } else if (has_tag(child, "collision") &&
                   read_volume(model, child,
                               pose_product(pose, origin_of(model, child, link->name)), &volume)) {
            add_solid(&link->volume, volume);
        }
    }
    link->name_in_gazebo = head_of(frame)->name;
    link->is_weightless = head_of(frame)->is_weightless;
    if (link->is_weightless && link->mass.amount > 0 && !has_no_gravity(r, element)) {
        add_note(
            model, element,
            "'%.80s' has no weight, as in Gazebo, since it is fixed to a link whose gravity is "
            "off; <preserveFixedJoint> would keep them apart",
            link->name);
    }
    leave_out_the_rest(model, element, KEYS("inertial", "collision", "gazebo"));
}

void leave_out_of_robot(struct model_file *model, const struct element *robot) {
    EACH_ELEMENT(child, robot) {
        const char *reference = has_tag(child, "gazebo") ? attribute_of(child, "reference") : NULL;
        const struct element *part = reference ? part_named(robot, reference) : NULL;
        if (reference && !part) {
            leave_out(model, "<gazebo> elements whose reference is no link or joint", reference);
        } else if (part && has_tag(part, "joint")) {
            leave_out_the_rest(model, child,
                               KEYS("plugin", "preserveFixedJoint", "disableFixedJointLumping"));
        }
    }
    leave_out_the_rest(model, robot, KEYS("link", "joint", "gazebo", "material"));
}
