/* Masses and volumes: of the simple shapes, and of several together. */
#include <math.h>
#include <string.h>

#include "base/file.h"
#include "base/names.h"
#include "import/model.h"
#include "target/precision.h"

/* About their common centre, two solids have the inertia of their reduced mass at their distance.
 */
void add_solid(struct solid *sum, struct solid more) {
    const double total = sum->amount + more.amount;
    const double share = total > 0 ? more.amount / total : 0;
    double gap[3];
    for (int i = 0; i < 3; i++) {
        gap[i] = more.centre[i] - sum->centre[i];
        sum->centre[i] += share * gap[i];
    }
    const double square = gap[0] * gap[0] + gap[1] * gap[1] + gap[2] * gap[2];
    for (int i = 0; i < 9; i++) {
        sum->inertia[i] +=
            more.inertia[i] +
            sum->amount * share * ((i % 4 == 0 ? square : 0) - gap[i / 3] * gap[i % 3]);
    }
    sum->amount = total;
}

struct solid scaled_solid(struct solid solid, double factor) {
    solid.amount *= factor;
    for (int i = 0; i < 9; i++) {
        solid.inertia[i] *= factor;
    }
    return solid;
}

struct solid solid_at(struct pose pose, double amount, const double tensor[9]) {
    struct solid solid = {amount};
    memcpy(solid.centre, pose.origin, sizeof solid.centre);
    turn_tensor(pose, tensor, solid.inertia);
    return solid;
}

struct link_totals totals_of(const struct model_file *model) {
    struct link_totals totals = {0};
    for (const struct link *link = model->links; link; link = link->next) {
        add_solid(&totals.mass, link->mass);
        add_solid(&totals.weightless, scaled_solid(link->mass, link->is_weightless));
        add_solid(&totals.water, scaled_solid(link->volume, link->is_dry ? 0 : model->density));
    }
    return totals;
}

void read_tensor(struct model_file *model, const struct element *inertia, bool required,
                 const char *link, double tensor[9]) {
    struct reader *r = model->r;
    leave_out_other_values(model, inertia, NAMES("ixx", "ixy", "ixz", "iyy", "iyz", "izz"), link);
    for (int i = 0; i < 3; i++) {
        for (int j = i; j < 3; j++) {
            const char name[] = {'i', "xyz"[i], "xyz"[j], '\0'};
            if (required && !value_in(inertia, name)) {
                reject_element(r, inertia, "%s is missing; URDF needs all six entries", name);
            }
            if (inertia && i == j && !value_in(inertia, name)) {
                add_note(model, inertia,
                         "the <inertia> of '%.80s' lacks <%s>, so that has SDF's default of 1, as "
                         "in Gazebo",
                         link, name);
            }
            const double entry = read_double(r, inertia, name, i == j);
            if (i == j && entry < model->lowest_moment) {
                model->lowest_moment = entry;
                model->lowest_moment_at = inertia;
            }
            tensor[3 * i + j] = tensor[3 * j + i] = i == j && entry < 0 ? 0 : entry;
        }
    }
}

/* The 21 entries xx, xy, ... rr. */
void read_added_mass(struct reader *r, const struct element *element, struct link *link) {
    static const char axes[] = "xyzpqr";
    EACH_ELEMENT(entry, element) {
        const char *row = strlen(entry->tag) == 2 ? strchr(axes, entry->tag[0]) : NULL;
        const char *column = row ? strchr(row, entry->tag[1]) : NULL;
        if (!column) {
            reject_element(r, entry,
                           "is no entry of the added mass; those are xx, xy, ... rr, in the order "
                           "x y z p q r");
        }
        const double value = read_double(r, entry, NULL, 0);
        link->added_mass[6 * (row - axes) + (column - axes)] =
            link->added_mass[6 * (column - axes) + (row - axes)] = value;
        link->has_added_mass = link->has_added_mass || value != 0;
    }
}

/* A volume, and the mean squares of x, y and z over it, from its centre. */
struct shape {
    double volume, squares[3];
    double centre_z;
};

/* A box or an ellipsoid, whose mean squares are those of its sizes over `ratio`. */
static struct shape stretched(struct reader *r, const struct element *element, const char *name,
                              double unit_volume, double ratio) {
    double sizes[3] = {1, 1, 1};
    read_doubles(r, element, name, 3, sizes);
    if (sizes[0] < 0 || sizes[1] < 0 || sizes[2] < 0) {
        reject_element(r, element, "its %s cannot be negative", name);
    }
    return (struct shape){
        unit_volume * sizes[0] * sizes[1] * sizes[2],
        {sizes[0] * sizes[0] / ratio, sizes[1] * sizes[1] / ratio, sizes[2] * sizes[2] / ratio}};
}

/* A cylinder along z, perhaps of no length, and perhaps with half a ball on each end. */
static struct shape rounded(double radius, double length, bool has_caps) {
    const double square = radius * radius;
    const double tube = PI * square * length;
    const double caps = has_caps ? 4 * PI / 3 * square * radius : 0;
    const double share = caps > 0 ? caps / (tube + caps) : 0;
    const double across = (1 - share) * square / 4 + share * square / 5;
    const double along = (1 - share) * length * length / 12 +
                         share * (square / 5 + 0.375 * radius * length + length * length / 4);
    return (struct shape){tube + caps, {across, across, along}};
}

/* Along z with its tip up, and with its origin halfway between the tip and the base. */
static struct shape cone(double radius, double length) {
    const double across = 3 * radius * radius / 20;
    return (struct shape){
        PI / 3 * radius * radius * length, {across, across, 3 * length * length / 80}, -length / 4};
}

/* Its volume is below zero if it is of another kind. */
static struct shape read_shape(struct reader *r, const struct element *shape) {
    if (has_tag(shape, "box")) {
        return stretched(r, shape, "size", 1, 12);
    }
    if (has_tag(shape, "ellipsoid")) {
        return stretched(r, shape, "radii", 4 * PI / 3, 5);
    }
    if (has_tag(shape, "sphere")) {
        return rounded(read_size(r, shape, "radius", 1), 0, true);
    }
    if (has_tag(shape, "cone")) {
        return cone(read_size(r, shape, "radius", 1), read_size(r, shape, "length", 1));
    }
    const bool is_capsule = has_tag(shape, "capsule");
    if (is_capsule || has_tag(shape, "cylinder")) {
        return rounded(read_size(r, shape, "radius", is_capsule ? 0.5 : 1),
                       read_size(r, shape, "length", 1), is_capsule);
    }
    return (struct shape){-1};
}

bool read_volume(struct model_file *model, const struct element *collision, struct pose pose,
                 struct solid *volume) {
    const struct element *geometry = child_of(collision, "geometry");
    const struct element *element = geometry ? geometry->first : NULL;
    const struct shape shape = element ? read_shape(model->r, element) : (struct shape){0};
    if (element && shape.volume < 0) {
        leave_out(model, make_path("the buoyancy of %.80s collisions", element->tag).text,
                  *name_of(collision) ? name_of(collision) : name_of(collision->parent));
        return false;
    }
    const double *s = shape.squares;
    const double tensor[9] = {[0] = s[1] + s[2], [4] = s[0] + s[2], [8] = s[0] + s[1]};
    struct pose centre = NO_POSE;
    centre.origin[2] = shape.centre_z;
    *volume = scaled_solid(solid_at(pose_product(pose, centre), 1, tensor), shape.volume);
    return true;
}
