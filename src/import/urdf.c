/* A URDF robot: a tree of links, each placed by its joint. The root's frame is the model's. */
#include <string.h>

#include "import/model.h"
#include "study/fields.h"

struct branch {
    const struct element *link, *joint; /* the joint whose child it is, or NULL */
    struct branch *parent;
};

static struct pose origin_of(struct reader *r, const struct element *element) {
    double origin[3] = {0};
    double angles[3] = {0};
    read_doubles(r, child_of(element, "origin"), "xyz", 3, origin);
    read_doubles(r, child_of(element, "origin"), "rpy", 3, angles);
    return pose_from_angles(origin, angles);
}

static struct branch *end_of_joint(struct reader *r, const struct element *joint, const char *end,
                                   struct branch *branches, int count) {
    const char *name = attribute_of(child_of(joint, end), "link");
    for (int i = 0; name && i < count; i++) {
        if (strcmp(name_of(branches[i].link), name) == 0) {
            return &branches[i];
        }
    }
    reject_element(r, joint, "its <%s> must name a link of the robot, and '%.80s' is none", end,
                   name ? name : "");
}

static void join(struct model_file *model, const struct element *joint, struct branch *branches,
                 int count) {
    struct branch *child = end_of_joint(model->r, joint, "child", branches, count);
    if (child->joint) {
        reject_element(model->r, joint,
                       "the link '%.80s' has a parent already, and a URDF robot is a tree",
                       name_of(child->link));
    }
    child->joint = joint;
    child->parent = end_of_joint(model->r, joint, "parent", branches, count);
    for (const struct branch *above = child->parent; above; above = above->parent) {
        if (above == child) {
            reject_element(model->r, joint, "closes a loop, and a URDF robot is a tree");
        }
    }
    leave_out_joint(model, joint);
}

static struct pose pose_of_branch(struct reader *r, const struct branch *branch) {
    struct pose pose = NO_POSE;
    for (; branch->parent; branch = branch->parent) {
        pose = pose_product(origin_of(r, branch->joint), pose);
    }
    return pose;
}

static void read_link(struct model_file *model, const struct element *element, struct pose pose) {
    struct reader *r = model->r;
    struct link *link = add_link(model, name_of(element), pose);
    const struct element *inertial = child_of(element, "inertial");
    if (inertial) {
        double tensor[9];
        if (!attribute_of(child_of(inertial, "mass"), "value") || !child_of(inertial, "inertia")) {
            reject_element(r, inertial, "needs <mass value=\"...\"/> and <inertia>");
        }
        read_tensor(r, child_of(inertial, "inertia"), true, tensor);
        link->mass = solid_at(pose_product(pose, origin_of(r, inertial)),
                              read_size(r, child_of(inertial, "mass"), "value", 0), tensor);
    }
    EACH_ELEMENT(child, element) {
        struct solid volume;
        if (has_tag(child, "collision") &&
            read_volume(model, child, pose_product(pose, origin_of(r, child)), &volume)) {
            add_solid(&link->volume, volume);
        }
    }
    leave_out_the_rest(model, element, KEYS("inertial", "collision"));
}

static void read_gazebo(struct model_file *model, const struct element *gazebo) {
    EACH_ELEMENT(child, gazebo) {
        if (has_tag(child, "plugin")) {
            add_plugin(model, child, "");
        }
    }
    leave_out_the_rest(model, gazebo, KEYS("plugin"));
}

void read_urdf(struct model_file *model, const struct element *root, const char *wanted) {
    struct reader *r = model->r;
    struct branch *branches = NEW(r, struct branch, MAX_FRAMES);
    int count = 0;
    model->name = name_of(root);
    if (wanted && strcmp(wanted, model->name) != 0) {
        reject_element(r, root, "there is no model '%.80s'; this file has the one robot '%.80s'",
                       wanted, model->name);
    }
    EACH_ELEMENT(child, root) {
        if (has_tag(child, "link") && count == MAX_FRAMES) {
            reject_element(r, child, "the robot is over the limit of %d links", MAX_FRAMES);
        } else if (has_tag(child, "link")) {
            branches[count++].link = child;
        } else if (has_tag(child, "gazebo")) {
            read_gazebo(model, child);
        }
    }
    EACH_ELEMENT(child, root) {
        if (has_tag(child, "joint")) {
            join(model, child, branches, count);
        }
    }
    for (int i = 0, roots = 0; i < count; i++) {
        if (!branches[i].parent && roots++ > 0) {
            reject_element(
                r, branches[i].link,
                "no joint connects '%.80s' with the links before it, so its place is not known",
                name_of(branches[i].link));
        }
        read_link(model, branches[i].link, pose_of_branch(r, &branches[i]));
    }
    leave_out_the_rest(model, root, KEYS("link", "joint", "gazebo", "material"));
}
