/* A model as an SDF or URDF file gives it. Poses are in the model's frame, which becomes the
 * body's.
 */
#ifndef TUMBLE_IMPORT_MODEL_H
#define TUMBLE_IMPORT_MODEL_H

#include "base/facts.h"
#include "base/text.h"
#include "import/pose.h"
#include "import/xml.h"

enum { MAX_FRAMES = 8192 /* links, joints and other frames */, MAX_DRAG_PLUGINS = 16 };

/* A mass, or a volume of unit density. */
struct solid {
    double amount, centre[3];
    double inertia[9]; /* about that centre */
};

struct link {
    const char *name; /* after those of the nested models that it is in, as in arm::wrist */
    const char *name_in_gazebo; /* which merges URDF's fixed links under the name of the first */
    struct pose pose;
    struct solid mass, volume;
    double added_mass[36]; /* in the link's own frame */
    bool has_added_mass, is_weightless, is_dry;
    struct link *next;
};

/* Gazebo's Hydrodynamics plugin. The force on axis i of its link is the sum over j and k of
 * linear[i][j] u_j + square[i][j][k] u_j u_k + absolute[i][j][k] u_j |u_k|. */
struct drag {
    struct pose pose;
    double linear[6][6], square[6][6][6], absolute[6][6][6];
};

struct plugin {
    const struct element *element;
    const char *prefix; /* of the names in it */
    struct plugin *next;
};

struct omission;

struct model_file {
    struct reader *r;
    const char *name;
    struct pose start; /* in the world */
    double gravity[3], current[3];
    double density;
    bool knows_density;
    bool has_water_plugin;                /* for buoyancy or drag, whether it is read or not */
    const struct element *unread_density; /* of a fluid, in some plugin; or NULL */
    double lowest_moment;                 /* of any link, if that is below zero */
    const struct element *lowest_moment_at;
    struct link *links;
    struct plugin *plugins;
    double added_mass[36]; /* that plugins give */
    struct drag drags[MAX_DRAG_PLUGINS];
    int drag_count;
    struct omission *omissions;
    tumble_facts *facts; /* its groups "left_out" and "notes" */
    int notes;
};

/* ---- sdf.c and sdf_include.c ---- */

/* The root of a file, or of the one that a model's folder or its model.config names. */
struct element *load_model_file(struct model_file *model, const char *path);
/* `root` is an <sdf> or a <robot>. `wanted` is the name of a model, or NULL. */
void read_root(struct model_file *model, struct element *root, const char *wanted);

/* ---- model.c ---- */

struct link *add_link(struct model_file *model, const char *name, struct pose pose);
void add_plugin(struct model_file *model, const struct element *element, const char *prefix);
/* Two texts as one, in the reader's memory. */
const char *joined_text(struct reader *r, const char *first, const char *second);

/* Adds a string as one line that a terminal only shows: a control character becomes as \u001b. */
void add_escaped(struct text *text, const char *string);

/* Something that the user should check. */
void add_note(struct model_file *model, const struct element *at, const char *format, ...)
    PRINTF_LIKE(3);
/* Those of one kind are listed together. `name` may be "". */
void leave_out(struct model_file *model, const char *kind, const char *name);
/* Each child whose tag is not among those that were read. */
void leave_out_the_rest(struct model_file *model, const struct element *element,
                        const char *const *read);
/* The same for its attributes too, and for a child that repeats a value. It takes NULL for none.
 * `owner` is the name of the link or the joint that it belongs to. */
void leave_out_other_values(struct model_file *model, const struct element *element,
                            const char *const *read, const char *owner);
void leave_out_joint(struct model_file *model, const struct element *joint);
void list_omissions(struct model_file *model);

/* ---- solids.c ---- */

/* Makes `sum` the two together. */
void add_solid(struct solid *sum, struct solid more);
struct solid scaled_solid(struct solid solid, double factor);
/* An amount at the origin of a frame, with this tensor in its axes. */
struct solid solid_at(struct pose pose, double amount, const double tensor[9]);
/* ixx, ixy and the rest. In URDF each is `required`; SDF has defaults. A negative moment is read
 * as zero, and left for check_links() to judge. */
void read_tensor(struct model_file *model, const struct element *inertia, bool required,
                 const char *link, double tensor[9]);
/* A <fluid_added_mass>, or NULL. */
void read_added_mass(struct reader *r, const struct element *element, struct link *link);
/* The volume of a collision at this pose. For a shape that has no formula, it returns false and
 * leaves that out. */
bool read_volume(struct model_file *model, const struct element *collision, struct pose pose,
                 struct solid *volume);

/* Of all links: their mass, that of those without gravity, and the fluid that they displace. */
struct link_totals {
    struct solid mass, weightless, water;
};
struct link_totals totals_of(const struct model_file *model);

/* ---- plugins.c. Once the links are read. ---- */

void read_plugins(struct model_file *model);
bool has_terms(const struct drag *drag);

/* ---- checks.c ---- */

/* Refuses a model with no mass, or with a moment that is negative by more than rounding. */
void check_links(const struct model_file *model, const struct element *root);
/* Notes an assumed density, and a vehicle that is far from neutral or has no drag. */
void check_water(struct model_file *model);

/* ---- study_text.c ---- */

void write_study(struct model_file *model, struct text *study);

#endif
