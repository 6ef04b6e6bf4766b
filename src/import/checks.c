/* What is wrong or surprising in a model as a whole, once its links and plugins are read. */
#include <math.h>

#include "base/file.h"
#include "import/model.h"

/* A negative moment is rounding up to this fraction of the whole body's largest. */
static const double MOMENT_ROUNDING = 1e-6;
/* A vehicle is far from neutral if lift and weight differ by more than this fraction of its mass.
 */
static const double FAR_FROM_NEUTRAL = 0.05;

void check_links(const struct model_file *model, const struct element *root) {
    const struct solid mass = totals_of(model).mass;
    if (!(mass.amount > 0)) {
        reject_element(model->r, root, "no link of '%.80s' has a mass; give one an <inertial>",
                       model->name);
    }
    const double largest = fmax(fmax(mass.inertia[0], mass.inertia[4]), mass.inertia[8]);
    if (model->lowest_moment < -MOMENT_ROUNDING * largest) {
        reject_element(model->r, model->lowest_moment_at,
                       "a moment of inertia cannot be negative, and one is %g",
                       model->lowest_moment);
    }
}

static void note_assumed_density(struct model_file *model) {
    const struct element *unread = model->unread_density;
    const path_text cause = unread ? make_path("the <%.80s> of %.80s in the plugin '%.80s' is not "
                                               "read, so the",
                                               unread->tag, unread->text, name_of(unread->parent))
                                   : make_path("the file names no fluid, so its");
    add_note(model, unread,
             "%s collisions displace water of %g kg/m^3; --fluid-density gives another, or 0 for "
             "none",
             cause.text, model->density);
}

void check_water(struct model_file *model) {
    const struct link_totals totals = totals_of(model);
    const double *g = model->gravity;
    const bool has_gravity = g[0] != 0 || g[1] != 0 || g[2] != 0;
    const double displaced = has_gravity ? totals.water.amount : 0;
    const double weighed = totals.mass.amount - totals.weightless.amount;
    bool is_in_water = displaced > 0 || model->has_water_plugin;
    for (const struct link *link = model->links; link; link = link->next) {
        is_in_water = is_in_water || link->has_added_mass;
    }
    if (!is_in_water || model->density == 0) {
        return;
    }
    if (displaced > 0 && !model->knows_density) {
        note_assumed_density(model);
    }
    if (has_gravity && fabs(displaced - weighed) > FAR_FROM_NEUTRAL * totals.mass.amount) {
        add_note(model, NULL,
                 "the vehicle is far from neutral: it weighs %g kg and displaces %g kg, so it "
                 "%s; if it should not, %s",
                 weighed, displaced, displaced > weighed ? "rises" : "sinks",
                 displaced > 0 ? "correct displaced_mass in the study"
                               : "add a force of type buoyancy to the study");
    }
    bool has_drag = false;
    for (int i = 0; i < model->drag_count; i++) {
        has_drag = has_drag || has_terms(&model->drags[i]);
    }
    if (!has_drag) {
        add_note(
            model, NULL,
            "the vehicle has no drag, so nothing limits its speed; add a force of type damping "
            "to the study");
    }
}
