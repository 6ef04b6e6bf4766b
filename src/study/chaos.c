/* The key `chaos`, and the coordinates of a tangent (kernels/tangents). */
#include "study/fields.h"
#include "study/step_programs.h"

/* Beyond so many steps, the roundings of single precision give a regular orbit an exponent. */
enum { MOST_SINGLE_STEPS = 100000 };

void read_chaos(tumble_study *study, const struct node *node) {
    struct reader *r = &study->reader;
    struct plan *plan = &study->plan;
    if (plan->dimension || !node || node->kind != NODE_MAP) {
        plan->chaos = plan->tangents = !plan->dimension && read_switch(r, node, false);
        return;
    }
    check_map(r, node, chaos_keys);
    plan->chaos = 1;
    plan->spectrum =
        (int)read_count(r, required(r, node, "spectrum"), &study->scope, 1, MAX_SPECTRUM);
    plan->tangents = plan->spectrum > 2 ? plan->spectrum : 2; /* for SALI */
}

int count_coordinates(const struct plan *plan, bool with_position) {
    return plan->first_noise + (!plan->vehicle ? COORDINATE_P : COORDINATE_X + 3 * with_position);
}

void settle_chaos(tumble_study *study, const struct node *node) {
    struct plan *plan = &study->plan;
    if (!plan->chaos) {
        return;
    }
    int continuous = 0;
    for (int i = 0; i < plan->first_noise; i++) {
        continuous += plan->tick_rate[i] == 0;
    }
    const int most = (plan->vehicle ? 12 : 6) + continuous;
    if (plan->spectrum > most) {
        reject(&study->reader, field(node, "spectrum"), "this %s has %d exponents%s, not %d",
               model_name(plan), most, continuous ? " with its continuous states" : "",
               plan->spectrum);
    }
    plan->coordinates = count_coordinates(plan, plan->traits & TRAIT_PLACED);
    const int moving = MODEL_COORDINATES(plan) + continuous;
    plan->tangents = plan->tangents < moving ? plan->tangents : moving;
    if (plan->single &&
        (plan->method == METHOD_adaptive || study->timeline.steps > MOST_SINGLE_STEPS)) {
        warn(&study->reader, node,
             "single precision cannot give MEGNO over more than %d steps: its roundings make a "
             "regular orbit look chaotic; take `precision: double`",
             MOST_SINGLE_STEPS);
    }
    if (study->jumps_with_state) {
        warn(&study->reader, node, "%s", JUMP_WARNING);
    }
}
