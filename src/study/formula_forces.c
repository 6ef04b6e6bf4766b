/* The forces whose wrenches are formulas. */
#include <string.h>

#include "study/fields.h"
#include "study/gradient.h"
#include "study/written.h"

static struct term_vector read_terms(tumble_study *study, const struct node *node,
                                     bool inputs_first) {
    struct term_vector vector;
    read_step_vector(study, node, inputs_first, vector.of);
    return vector;
}

static bool is_null(struct term_vector a) { return !a.of[0] && !a.of[1] && !a.of[2]; }

/* Three columns of the model, from c. */
static struct term_vector columns_from(const tumble_study *study, int c) {
    struct term *const *terms = study->motion.column_terms + ROW_COLUMNS + c;
    return (struct term_vector){{terms[0], terms[1], terms[2]}};
}

static struct term_vector slopes_from(const struct gradient_terms *gradient, int column) {
    return (struct term_vector){
        {gradient->in[column], gradient->in[column + 1], gradient->in[column + 2]}};
}

static struct term_vector rotation_row(struct graph *graph, int i) {
    return (struct term_vector){
        {rotation_term(graph, i, 0), rotation_term(graph, i, 1), rotation_term(graph, i, 2)}};
}

/* Rᵀ a */
static struct term_vector to_body(struct graph *graph, struct term_vector a) {
    struct term_vector turned = {{0}};
    for (int i = 0; i < 9; i++) {
        turned.of[i % 3] = term_add_product(graph, turned.of[i % 3], a.of[i / 3],
                                            rotation_term(graph, i / 3, i % 3));
    }
    return turned;
}

int traits_for(int reads) {
    return (reads & READS_MOTION ? TRAIT_DRAG : 0) | (reads & READS_POSITION ? TRAIT_PLACED : 0);
}

static struct written_wrench wrench_sum(struct graph *graph, struct written_wrench a,
                                        struct written_wrench b) {
    return (struct written_wrench){vector_sum(graph, a.force, b.force),
                                   vector_sum(graph, a.torque, b.torque)};
}

/* The force acts at a point. All are in body axes. */
static void add_wrench(tumble_study *study, int index, struct written_wrench given,
                       struct term_vector at) {
    struct graph *graph = study->scope.graph;
    given.torque = vector_add_cross(graph, given.torque, at, given.force);
    given.force = study->plan.vehicle ? given.force : (struct term_vector){{0}};
    const int traits = traits_for(terms_read(given.force.of, 3) | terms_read(given.torque.of, 3));
    struct written_wrench *sum =
        traits & TRAIT_DRAG ? &study->written->of_motion : &study->written->of_pose;
    *sum = wrench_sum(graph, *sum, given);
    study->plan.force_traits[index] |= TRAIT_WRITTEN | traits;
}

/* A force along this world direction keeps the momenta that gravity along it would. */
static void mark_uniform(tumble_study *study, int index, const struct formula direction[3]) {
    FORCE_AT(&study->plan, index) = study->plan.parameters;
    memcpy(add_parameters(study, 3), direction, 3 * sizeof *direction);
    study->plan.force_traits[index] |= TRAIT_UNIFORM;
}

/* Marks it so if its world force has a single axis: that which is `used`. */
static void mark_if_on_axis(tumble_study *study, int index, struct term_vector used) {
    struct formula direction[3] = {{0}};
    for (int i = 0; i < 3; i++) {
        if (used.of[i] && !used.of[(i + 1) % 3] && !used.of[(i + 2) % 3]) {
            direction[i] = constant_formula(study->scope.graph, 1);
            mark_uniform(study, index, direction);
        }
    }
}

void read_formula_force(tumble_study *study, const struct node *node, int index) {
    struct reader *r = &study->reader;
    struct graph *graph = study->scope.graph;
    const struct node *frame = field(node, "frame");
    struct written_wrench given = {read_terms(study, field(node, "force"), false),
                                   read_terms(study, field(node, "torque"), false)};
    const struct term_vector at = read_terms(study, field(node, "at"), false);
    if (!field(node, "force") && !field(node, "torque")) {
        reject(r, node, "needs a `force` or a `torque`, such as force: [thrust, 0, 0]");
    }
    if (!study->plan.vehicle && !is_null(given.force) && is_null(at)) {
        warn(r, field(node, "force"),
             "a body only turns, so a force at its origin does nothing; give `at`, or use `model: "
             "vehicle`");
    }
    if (frame && read_choice(r, frame, frame_names)) {
        if (is_null(given.torque)) {
            mark_if_on_axis(study, index, given.force);
        }
        given = (struct written_wrench){to_body(graph, given.force), to_body(graph, given.torque)};
    }
    add_wrench(study, index, given, at);
}

/* The name of a column that the term reads, among those with these bits. */
static const char *column_read(tumble_study *study, struct term *term, int bits) {
    EACH_LISTED(part, listing_of(study->scope.graph, &term, 1, true)) {
        if (part->operation == LEAF_COLUMN && (part->reads & bits)) {
            return part->reads == READS_ROTATION
                       ? attitude_names[ATTITUDE_NAMES - 9 + part->index - ROTATION_COLUMN]
                       : study->columns[part->index];
        }
    }
    return NULL;
}

/* Under a turn w, a row r of R changes by r × w, and q by q (0, w)/2. So a slope g in that row
 * gives the torque r × g, and one in q the vector part of -q* g / 2. */
static struct term_vector torque_of(tumble_study *study, const struct gradient_terms *slopes) {
    struct graph *graph = study->scope.graph;
    const struct term_vector v = columns_from(study, COLUMN_Q + 1);
    const struct term_vector in_v = slopes_from(slopes, ROW_COLUMNS + COLUMN_Q + 1);
    struct term *w = study->motion.column_terms[ROW_COLUMNS + COLUMN_Q];
    struct term_vector torque = vector_add_cross(
        graph, vector_scaled(graph, slopes->in[ROW_COLUMNS + COLUMN_Q], v), v, in_v);
    torque = vector_sum(graph, torque, vector_scaled(graph, term_negation(graph, w), in_v));
    torque = vector_scaled(graph, number_term(graph, 0.5), torque);
    for (int i = 0; i < 3; i++) {
        torque = vector_add_cross(graph, torque, rotation_row(graph, i),
                                  slopes_from(slopes, ROTATION_COLUMN + 3 * i));
    }
    return torque;
}

void read_potential(tumble_study *study, const struct node *node, int index) {
    struct graph *graph = study->scope.graph;
    const struct node *key = required(&study->reader, node, "energy");
    struct term *energy = read_step_formula(study, key, false);
    const int reads = terms_read(&energy, 1);
    if (reads & READS_MOTION) {
        reject(&study->reader, key,
               "a potential is a formula of pose and time, and cannot read a velocity, a momentum "
               "or the energy, as this reads %s; use a force of type `formula`",
               column_read(study, energy, READS_MOTION));
    }
    const struct gradient_terms slopes = gradient_of(graph, energy);
    struct term_vector push = {{0}};
    struct term_vector used;
    for (int i = 0; i < 3; i++) {
        push.of[i] = study->plan.vehicle
                         ? term_negation(graph, slopes.in[ROW_COLUMNS + COLUMN_X + i])
                         : NULL;
        used.of[i] =
            push.of[i] || !is_null(slopes_from(&slopes, ROTATION_COLUMN + 3 * i)) ? energy : NULL;
    }
    if (!(reads & 15 << COLUMN_Q)) {
        mark_if_on_axis(study, index, used);
    }
    add_wrench(study, index,
               (struct written_wrench){to_body(graph, push), torque_of(study, &slopes)},
               (struct term_vector){{0}});
    study->plan.force_traits[index] |=
        reads & (READS_TIME | READS_CONTINUOUS | READS_HELD) ? TRAIT_DRIVEN : 0;
    study->written->potential = term_sum(graph, study->written->potential, energy);
}

static struct term_vector terms_of(const struct formula formulas[3]) {
    struct term_vector vector;
    for (int i = 0; i < 3; i++) {
        vector.of[i] = is_zero(&formulas[i]) ? NULL : formulas[i].term;
    }
    return vector;
}

bool read_varying_buoyancy(tumble_study *study, const struct node *node,
                           const struct node *acceleration, int index) {
    struct graph *graph = study->scope.graph;
    struct term *mass =
        read_step_formula(study, required(&study->reader, node, "displaced_mass"), true);
    const struct term_vector at = read_terms(study, field(node, "at"), true);
    study->written->buoyancies[study->written->buoyancy_count++] = (struct displacement){mass, at};
    if (!terms_read(&mass, 1) && !terms_read(at.of, 3)) {
        return false;
    }
    struct formula down[3];
    read_vector(&study->reader, acceleration, &study->scope, 3, down);
    mark_uniform(study, index, down);
    const struct term_vector lift =
        vector_scaled(graph, term_negation(graph, mass), terms_of(down));
    add_wrench(study, index, (struct written_wrench){to_body(graph, lift)}, at);
    study->plan.force_traits[index] |= TRAIT_DRIVEN;
    return true;
}

void watch_charge(tumble_study *study, int index) {
    struct graph *graph = study->scope.graph;
    struct written *written = study->written;
    const int *keys = study->plan.key_at + index * MAX_FORCE_KEYS;
    const struct term_vector at = terms_of(study->parameters + keys[1]);
    const struct term_vector source = terms_of(study->parameters + keys[2]);
    struct term_vector gap;
    for (int i = 0; i < 3; i++) {
        struct term *origin = study->plan.vehicle ? columns_from(study, COLUMN_X).of[i] : NULL;
        gap.of[i] = term_sum(graph, term_sum(graph, origin, term_negation(graph, source.of[i])),
                             vector_dot(graph, rotation_row(graph, i), at));
    }
    struct term *strength = study->parameters[keys[0]].term;
    struct term *squared = vector_dot(graph, gap, gap);
    struct term *lever = vector_dot(graph, at, at);
    if (strength && squared) {
        struct term *force = BINARY(graph, divide, UNARY(graph, abs, strength), squared);
        written->charge_force =
            study->plan.vehicle ? term_sum(graph, written->charge_force, force) : NULL;
        written->charge_torque = term_add_product(graph, written->charge_torque, force,
                                                  lever ? UNARY(graph, sqrt, lever) : NULL);
    }
}

static void check_current(tumble_study *study, const struct node *entry, struct term *term) {
    const int others = ~(READS_POSITION | READS_TIME | READS_CONTINUOUS);
    if (term && (term->reads & READS_HELD)) {
        reject(&study->reader, entry,
               "a current cannot jump, as %s does at its ticks; let a state follow that, as in "
               "flow: {rate: (%s - flow)/2}",
               column_read(study, term, READS_HELD), column_read(study, term, READS_HELD));
    }
    if (term && (term->reads & others)) {
        reject(&study->reader, entry,
               "a current is a formula of x, y, z, t and continuous states, and this reads %s",
               column_read(study, term, others));
    }
    if (may_jump(study, &term, 1, false)) {
        warn(&study->reader, entry,
             "if this current jumps, the vehicle jumps with it, and keeps its velocity through the "
             "water; join its parts smoothly, or by min and max");
    }
}

bool read_varying_current(tumble_study *study, const struct node *node, int index) {
    struct written *written = study->written;
    const struct node *key = required(&study->reader, node, "velocity");
    const struct term_vector velocity = read_terms(study, key, true);
    const bool varies = terms_read(velocity.of, 3) != 0;
    struct term_vector *sum = varies ? &written->varying_current : &written->steady_current;
    *sum = vector_sum(study->scope.graph, *sum, velocity);
    int i = 0;
    EACH_CHILD(entry, key) {
        check_current(study, entry, velocity.of[i++]);
    }
    if (varies) {
        study->plan.is_sheared = 1;
        written->varying_force = index;
    }
    study->plan.force_traits[index] |= varies ? TRAIT_WRITTEN : 0;
    return varies;
}

/* The rate of change of a term along the vehicle's path or, `with_water`, along the water's. */
static struct term *rate_along_path(tumble_study *study, struct term *term, bool with_water) {
    struct graph *graph = study->scope.graph;
    const struct written *written = study->written;
    const struct gradient_terms slopes = gradient_of(graph, term);
    const struct term_vector water =
        vector_sum(graph, written->steady_current, written->varying_current);
    struct term *rate = slopes.in[ROW_TIME];
    for (int i = 0; i < 3; i++) {
        struct term *speed =
            with_water ? NULL
                       : vector_dot(graph, rotation_row(graph, i), columns_from(study, COLUMN_V));
        rate = term_add_product(graph, rate, slopes.in[ROW_COLUMNS + COLUMN_X + i],
                                term_sum(graph, speed, water.of[i]));
    }
    for (int i = 0; i < study->plan.user_states; i++) {
        rate = term_add_product(graph, rate, slopes.in[study->plan.user_column + i],
                                written->rates[i]);
    }
    return rate;
}

/* The body's own inertia acts on its velocity over the ground (Fossen, 2021). So in the frame of
 * the water it feels -m c' at its centre of mass. The gradient of pressure that accelerates the
 * water acts on the body as it would on the water that it displaces. */
static void add_varying_current(tumble_study *study) {
    struct graph *graph = study->scope.graph;
    struct written *written = study->written;
    struct term_vector change;
    struct term_vector of_water;
    for (int i = 0; i < 3; i++) {
        written->rates[study->plan.user_states + i] = written->varying_current.of[i];
        change.of[i] = rate_along_path(study, written->varying_current.of[i], false);
        of_water.of[i] = rate_along_path(study, written->varying_current.of[i], true);
    }
    for (int i = 0; i < written->buoyancy_count; i++) {
        const struct displacement *displaced = &written->buoyancies[i];
        const struct term_vector push = vector_scaled(graph, displaced->mass, of_water);
        add_wrench(study, written->varying_force, (struct written_wrench){to_body(graph, push)},
                   displaced->at);
    }
    change =
        vector_scaled(graph, term_negation(graph, study->body.numbers[BODY_MASS].term), change);
    add_wrench(study, written->varying_force, (struct written_wrench){to_body(graph, change)},
               terms_of(study->body.numbers + BODY_CENTRE));
    study->plan.traits |= study->plan.force_traits[written->varying_force];
}

static void put_wrench(struct written_wrench wrench, struct term **six) {
    memcpy(six, wrench.force.of, sizeof wrench.force.of);
    memcpy(six + 3, wrench.torque.of, sizeof wrench.torque.of);
}

static bool any_term(struct term *const *terms, int count) {
    while (count > 0 && !terms[count - 1]) {
        count--;
    }
    return count > 0;
}

static void make_wrench_program(tumble_study *study, enum program_id id,
                                struct written_wrench wrench) {
    struct term *six[6];
    put_wrench(wrench, six);
    make_step_program(study, id, six, any_term(six, 6) ? 6 : 0);
}

/* The programs that a step takes, of the wrench and the rates in `all`, and what it watches of
 * them.
 */
static void make_programs_of_steps(tumble_study *study, struct term *const *all, bool has_rates) {
    const int count = 6 + USER_NUMBERS(&study->plan);
    const bool is_adaptive = study->plan.method == METHOD_adaptive;
    struct term *held[MAX_PUSHES];
    struct term *sizes[MAX_PUSHES];
    memcpy(held, all, sizeof held);
    const bool holds_all = is_adaptive && hold_switches(study, all, count, held);
    study->jumps_with_state = !holds_all && jumps_with_state(study, all, count);
    struct term *pushes[MAX_PUSHES];
    memcpy(pushes, held, sizeof pushes);
    pushes[0] = term_sum(study->scope.graph, pushes[0], study->written->charge_force);
    pushes[3] = term_sum(study->scope.graph, pushes[3], study->written->charge_torque);
    watch_pushes(study, pushes, count);
    if (is_adaptive && terms_read(all, count)) {
        rounding_sizes(study, held, count, false, sizes);
        make_step_program(study, PROGRAM_MOTION_SIZES, sizes, count);
    }
    for (int i = 0; i < count; i++) {
        held[i] = held[i] ? held_where_defined(study->scope.graph, held[i], all[i]) : NULL;
    }
    make_step_program(study, PROGRAM_ALL_FORCES, held, any_term(held, 6) ? 6 : 0);
    make_step_program(study, PROGRAM_MOTION, held, has_rates ? count : 0);
}

void make_motion_programs(tumble_study *study) {
    struct plan *plan = &study->plan;
    const struct written *written = study->written;
    struct term *all[MAX_PUSHES + MAX_MOVING_PARAMETERS] = {0};
    if (plan->is_sheared) {
        add_varying_current(study);
    }
    make_wrench_program(study, PROGRAM_POSE_FORCES, written->of_pose);
    make_wrench_program(study, PROGRAM_DRAG_FORCES, written->of_motion);
    put_wrench(wrench_sum(study->scope.graph, written->of_pose, written->of_motion), all);
    make_step_program(study, PROGRAM_POTENTIAL, &written->potential, written->potential != NULL);
    make_step_program(study, PROGRAM_CUSTOM, written->custom, written->custom_count);

    bool has_rates = plan->is_sheared;
    bool has_updates = false;
    for (int i = 0; i < plan->first_noise; i++) {
        *(plan->tick_rate[i] ? &has_updates : &has_rates) = true;
    }
    memcpy(all + 6, written->rates, sizeof written->rates);
    memcpy(all + MAX_PUSHES, written->custom, sizeof written->custom);
    make_step_program(study, PROGRAM_RATES, written->rates, has_rates ? USER_NUMBERS(plan) : 0);
    make_step_program(study, PROGRAM_UPDATES, written->updates,
                      has_updates ? plan->first_noise : 0);
    make_breaks_program(study, all, COUNT(all));
    make_programs_of_steps(study, all, has_rates);
    study->jumps_with_state |= jumps_with_state(study, written->custom, written->custom_count);
    plan->traits |=
        traits_for(terms_read(all, COUNT(all)) | terms_read(written->updates, MAX_USER_STATES)) &
        TRAIT_PLACED;
}
