/* Gazebo's plugins: Hydrodynamics and Buoyancy are read, and the others are listed. */
#include <string.h>

#include "base/file.h"
#include "base/names.h"
#include "import/model.h"
#include "study/fields.h"

/* Other plugins with such names have other conventions, so only Gazebo's own counts. */
static bool is_system(const struct element *plugin, const char *name, const char *file) {
    const char *last = strrchr(name_of(plugin), ':');
    const bool is_named = last ? strstr(name_of(plugin), "systems::") && strcmp(last + 1, name) == 0
                               : strcmp(name_of(plugin), name) == 0;
    return is_named ||
           (attribute_of(plugin, "filename") && strstr(attribute_of(plugin, "filename"), file));
}

static struct link *link_of(struct model_file *model, const struct plugin *plugin) {
    const char *name = value_in(plugin->element, "link_name");
    const char *whole = joined_text(model->r, plugin->prefix, name ? name : "");
    for (struct link *link = model->links; link; link = link->next) {
        if (name ? strcmp(link->name, whole) == 0 : !model->links->next) {
            return link;
        }
    }
    reject_element(model->r, plugin->element,
                   "its <link_name> must be a link of the model, and '%.80s' is none",
                   name ? name : "");
}

/* The place of a letter among six, or -1. */
static int place_of(const char *six, char letter) {
    return letter && strchr(six, letter) ? (int)(strchr(six, letter) - six) : -1;
}

/* Where a coefficient such as xU, xUV, xUabsV or xDotU goes; NULL if the tag is none. */
static double *coefficient_named(const char *tag, struct drag *drag, double derivatives[36]) {
    const size_t length = strlen(tag);
    const int axis = place_of("xyzkmn", tag[0]);
    const int last = place_of("UVWPQR", tag[length - 1]);
    if (axis < 0 || last < 0) {
        return NULL;
    }
    if (length == 5 && strncmp(tag + 1, "Dot", 3) == 0) {
        return &derivatives[6 * axis + last];
    }
    const int first = place_of("UVWPQR", tag[1]);
    if (first < 0) {
        return NULL;
    }
    return length == 2                                      ? &drag->linear[axis][first]
           : length == 3                                    ? &drag->square[axis][first][last]
           : length == 6 && strncmp(tag + 2, "abs", 3) == 0 ? &drag->absolute[axis][first][last]
                                                            : NULL;
}

bool has_terms(const struct drag *drag) {
    for (int i = 0; i < 6 * 6 * 6; i++) {
        if (drag->linear[i / 36][i / 6 % 6] != 0 || drag->square[i / 36][i / 6 % 6][i % 6] != 0 ||
            drag->absolute[i / 36][i / 6 % 6][i % 6] != 0) {
            return true;
        }
    }
    return false;
}

static void check_signs(struct model_file *model, const struct element *plugin,
                        const struct drag *drag) {
    for (int i = 0; i < 6; i++) {
        const char axis = "xyzkmn"[i];
        const char speed = "UVWPQR"[i];
        if (drag->square[i][i][i] != 0) {
            add_note(model, plugin,
                     "%c%c%c is read as a plain square, as Gazebo does now, which pushes one way "
                     "at either sign of the speed. Older files meant drag by it; if this is one, "
                     "rename it %c%cabs%c",
                     axis, speed, speed, axis, speed, speed);
        }
        if (drag->linear[i][i] > 0 || drag->absolute[i][i][i] > 0) {
            add_note(
                model, plugin,
                "%c%c or %c%cabs%c is positive, so it adds energy; drag is negative in this plugin",
                axis, speed, axis, speed, speed);
        }
    }
}

/* Whether this link has <fluid_added_mass>, or one that Gazebo merges with it. */
static bool has_added_mass(const struct model_file *model, const struct link *link) {
    for (const struct link *other = model->links; other; other = other->next) {
        if (other->has_added_mass && strcmp(other->name_in_gazebo, link->name_in_gazebo) == 0) {
            return true;
        }
    }
    return false;
}

/* The derivatives are minus the added mass, which must be symmetric. */
static void add_derivatives(struct model_file *model, const struct element *plugin,
                            const struct link *link, const double derivatives[36]) {
    double added[36];
    bool is_given = false;
    bool is_symmetric = true;
    for (int i = 0; i < 36; i++) {
        added[i] = -0.5 * (derivatives[i] + derivatives[i % 6 * 6 + i / 6]);
        is_given = is_given || derivatives[i] != 0;
        is_symmetric = is_symmetric && added[i] == -derivatives[i];
    }
    if (!is_given) {
        return;
    }
    const bool has_coriolis = !read_truth(model->r, plugin, "disable_coriolis", false);
    if (read_truth(model->r, plugin, "disable_added_mass", false)) {
        if (has_coriolis) {
            add_note(model, plugin,
                     "with <disable_added_mass>, Gazebo still applies the Coriolis force of xDotU "
                     "and its kin. The study has neither that force nor their added mass, as if "
                     "<disable_coriolis> were set too");
        }
        return;
    }
    if (has_added_mass(model, link)) {
        leave_out(
            model,
            "xDotU and its kin, which beside <fluid_added_mass> would count the added mass twice",
            link->name);
        return;
    }
    if (!is_symmetric) {
        add_note(model, plugin,
                 "xDotU and its kin are not symmetric, so the added mass is the mean of them and "
                 "their transpose");
    }
    add_note(model, plugin,
             "the added mass of xDotU and its kin has its physical Coriolis force here, %s, so a "
             "turning vehicle may move otherwise in Gazebo",
             has_coriolis ? "to which the plugin appears to give the opposite sign"
                          : "in spite of <disable_coriolis>");
    add_moved_mass(link->pose, added, model->added_mass);
}

static void read_current(struct model_file *model, const struct element *plugin) {
    double current[3] = {0};
    read_doubles(model->r, plugin, "default_current", 3, current);
    if (model->drag_count == 1) {
        memcpy(model->current, current, sizeof current);
    } else if (current[0] != model->current[0] || current[1] != model->current[1] ||
               current[2] != model->current[2]) {
        add_note(model, plugin,
                 "this plugin has another current than the first, whose current holds for the "
                 "whole body");
    }
}

static void read_hydrodynamics(struct model_file *model, const struct plugin *plugin) {
    const struct element *element = plugin->element;
    const struct link *link = link_of(model, plugin);
    if (model->drag_count == MAX_DRAG_PLUGINS) {
        reject_element(model->r, element, "the model is over the limit of %d Hydrodynamics plugins",
                       MAX_DRAG_PLUGINS);
    }
    struct drag *drag = &model->drags[model->drag_count++];
    double derivatives[36] = {0};
    drag->pose = link->pose;
    EACH_ELEMENT(child, element) {
        double *coefficient = coefficient_named(child->tag, drag, derivatives);
        if (coefficient) {
            *coefficient = read_double(model->r, child, NULL, 0);
        } else if (find_name(KEYS("link_name", "default_current", "disable_added_mass",
                                  "disable_coriolis"),
                             child->tag) < 0) {
            leave_out(model, "keys of the Hydrodynamics plugin", child->tag);
        }
    }
    check_signs(model, element, drag);
    add_derivatives(model, element, link, derivatives);
    read_current(model, element);
}

/* With any <enable>, only the models and links that those name float. */
static bool is_enabled(const struct model_file *model, const struct element *plugin,
                       const char *link) {
    const path_text whole = make_path("%.1024s::%.2048s::", model->name, link);
    EACH_ELEMENT(child, plugin) {
        const size_t length = strlen(child->text);
        if (has_tag(child, "enable") && strncmp(whole.text, child->text, length) == 0 &&
            strncmp(whole.text + length, "::", 2) == 0) {
            return true;
        }
    }
    return !child_of(plugin, "enable");
}

static void read_buoyancy(struct model_file *model, const struct element *plugin) {
    const struct element *graded = child_of(plugin, "graded_buoyancy");
    if (!model->knows_density) {
        model->density = read_size(model->r, plugin, "uniform_fluid_density",
                                   read_size(model->r, graded, "default_density", model->density));
        model->knows_density = true;
    }
    if (child_of(graded, "density_change")) {
        leave_out(model,
                  "the layers of <graded_buoyancy>, so there is no surface; for one, make "
                  "displaced_mass a formula of z",
                  "");
    }
    for (struct link *link = model->links; link; link = link->next) {
        link->is_dry = !is_enabled(model, plugin, link->name) &&
                       !is_enabled(model, plugin, link->name_in_gazebo);
        if (link->is_dry && link->volume.amount > 0) {
            leave_out(model, "the buoyancy of links that the Buoyancy plugin does not <enable>",
                      link->name);
        }
    }
}

static bool has_any(const char *text, const char *const *parts) {
    while (text && *parts && !strcasestr(text, *parts)) {
        parts++;
    }
    return text && *parts;
}

/* Whether some key in it, however deep, is one that plugins for buoyancy or drag have. */
static bool has_water_keys(const struct element *element) {
    EACH_ELEMENT(child, element) {
        if (has_any(child->tag, KEYS("buoyan", "hydrodynamic", "added_mass", "xDotU", "xUabsU")) ||
            has_water_keys(child)) {
            return true;
        }
    }
    return false;
}

static void leave_out_plugin(struct model_file *model, const struct element *plugin) {
    const char *const *words = KEYS("buoyan", "hydrodynamic", "underwater_object");
    if (has_any(name_of(plugin), words) || has_any(attribute_of(plugin, "filename"), words) ||
        has_water_keys(plugin)) {
        model->has_water_plugin = true;
        add_note(
            model, plugin,
            "the plugin '%.80s' is not read, so any buoyancy, added mass or drag that it gives "
            "is missing; copy its numbers into the study",
            name_of(plugin));
    }
    leave_out(model, "plugins", name_of(plugin));
}

void read_plugins(struct model_file *model) {
    bool has_buoyancy = false;
    for (const struct plugin *plugin = model->plugins; plugin; plugin = plugin->next) {
        const struct element *element = plugin->element;
        if (is_system(element, "Hydrodynamics", "hydrodynamics-system")) {
            read_hydrodynamics(model, plugin);
        } else if (!has_buoyancy && is_system(element, "Buoyancy", "buoyancy-system")) {
            read_buoyancy(model, element);
            has_buoyancy = true;
        } else {
            leave_out_plugin(model, element);
        }
        EACH_ELEMENT(key, element) {
            if (!model->unread_density && *key->text && strcasestr(key->tag, "density") &&
                has_any(key->tag, KEYS("fluid", "water", "air"))) {
                model->unread_density = key;
            }
        }
    }
    model->has_water_plugin = model->has_water_plugin || has_buoyancy || model->drag_count > 0;
}
