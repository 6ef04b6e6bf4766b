/* The tangents are the derivative of each method's own step. */
#include "support/schemes.h"

#include "target/scalar.h"

#include "groups/state.h"
#include "orbits/point.h"
#include "orbits/studies.h"
#include "sample/given.h"
#include "schedule/pool.h"

SUITE(tangents);

/* A study's first member over three steps, and the derivative of that map in unscaled coordinates.
 */
struct map {
    const tumble_study *study;
    tumble_study shots;
    int n;
    double start[MAX_POINT], end[MAX_POINT], sizes[MAX_COORDINATES];
    double columns[MAX_COORDINATES][MAX_COORDINATES];
};

// NOLINTNEXTLINE(readability-non-const-parameter): the type is that of take_final
static void take_map(void *context, const double *inputs, double *row) {
    struct map *map = context;
    const double *found = row + map->shots.plan.column_at[BLOCK_SHOT];
    (void)inputs;
    return_state(map->study, row, row[ROW_TIME] == 0 ? map->start : map->end, NULL);
    for (int j = 0; j < map->n; j++) {
        map->sizes[j] = found[FOUND_COORDINATE(&map->shots.plan, j) + FOUND_SIZE];
    }
    for (int j = 0; j < map->n * map->n; j++) {
        map->columns[j / map->n][j % map->n] =
            found[FOUND_COORDINATE(&map->shots.plan, j / map->n) + FOUND_IMAGE + j % map->n] *
            map->sizes[j % map->n] / map->sizes[j / map->n];
    }
}

static struct map *map_of(const char *path, const char *const *how) {
    static struct map map;
    const tumble_options options = {.backend = BACKEND_REFERENCE, .end = 1};
    struct gathered nothing = {0};
    struct totals totals;
    map.study = study_of(
        path,
        joined(LIST("section={period: 0.15}", "output=null", "integrator.duration=0.15"), how));
    map.shots = study_of_shots(map.study);
    map.n = map.shots.plan.coordinates;
    struct assignment job = {&map.shots, &options, NULL, &nothing, .own = {NULL, take_map, &map}};
    assert_ok(engine_open(&map.shots.plan, &options, &(struct workload){0}, &job.engine));
    for (int returns = 0; returns < 2; returns++) {
        aim_shots(&map.shots, map.study, returns);
        assert_ok(pool_run(&job, &totals));
        cr_assert_eq(totals.counts.with[STATUS_OK], 1, "%s", how[0]);
    }
    engine_close(job.engine, &options);
    return &map;
}

/* The largest difference from central differences of the kernel without dual numbers, in sizes. */
static double difference_defect(const struct map *map) {
    const double d = 1e-6;
    const struct plan *plan = &map->shots.plan;
    const int size = given_size(map->study);
    double points[2 * MAX_COORDINATES * MAX_POINT];
    double worst = 0;
    for (int k = 0; k < 2 * map->n; k++) {
        double step[MAX_COORDINATES] = {0};
        step[k / 2] = map->sizes[k / 2];
        memcpy(points + k * size, map->start, (size_t)size * sizeof(double));
        move_point(plan, points + k * size, k % 2 ? -d : d, step);
    }
    assert_ok(tumble_advance(map->study,
                             &(tumble_options){.backend = BACKEND_REFERENCE, .threads = 1},
                             2 * map->n, points, NULL));
    for (int j = 0; j < map->n; j++) {
        double gaps[2][MAX_COORDINATES];
        for (int k = 0; k < 2; k++) {
            gap_of(plan, &(struct symmetry){0}, map->sizes, map->end, points + (2 * j + k) * size,
                   gaps[k]);
        }
        for (int i = 0; i < map->n; i++) {
            const double error = fabs((gaps[0][i] - gaps[1][i]) / (2 * d) -
                                      map->columns[j][i] * map->sizes[j] / map->sizes[i]);
            worst = error <= worst || isnan(worst) ? worst : error;
        }
    }
    return worst;
}

/* Of two changes at a point, each as unscaled coordinates. */
static double symplectic_form(const struct map *map, const double *point, const double *a,
                              const double *b) {
    const model m = {&map->study->plan};
    const quat q = quaternion(point[STATE_Q], vector_at(point + STATE_Q + 1));
    const screw mu = make_screw(m, vector_at(point + STATE_P), vector_at(point + STATE_L));
    screw poses[2];
    screw momenta[2];
    for (int k = 0; k < 2; k++) {
        const double *c = k ? b : a;
        poses[k] = make_screw(m, rotate_back(q, vector_at(c + COORDINATE_X)), vector_at(c));
        momenta[k] = make_screw(m, vector_at(c + COORDINATE_P), vector_at(c + COORDINATE_L));
    }
    return pairing(m, momenta[1], poses[0]) - pairing(m, momenta[0], poses[1]) +
           pairing(m, mu, bracket(m, poses[0], poses[1]));
}

static double symplectic_defect(const struct map *map) {
    double worst = 0;
    for (int k = 0; k < map->n * map->n; k++) {
        double units[2][MAX_COORDINATES] = {{0}};
        units[0][k / map->n] = units[1][k % map->n] = 1;
        const double error = fabs(
            symplectic_form(map, map->end, map->columns[k / map->n], map->columns[k % map->n]) -
            symplectic_form(map, map->start, units[0], units[1]));
        worst = error <= worst || isnan(worst) ? worst : error;
    }
    return worst;
}

#define BODY "model: body\nbody: {inertia: [1, 2, 3], mass: 1}\n"
#define TURNING "initial: {rotation_vector: [0.3, 0.5, -0.2], angular_velocity: [0.9, -0.4, 0.7]}\n"
#define VEHICLE                                                                                   \
    "model: vehicle\nbody: {inertia: [1, 2, 3], mass: 1, added_mass: [0.2, 1, 2, 0, 0, 0]}\n"     \
    "initial: {rotation_vector: [0.3, 0.5, -0.2], angular_velocity: [0.9, -0.4, 0.7], velocity: " \
    "[0.5, 0.2, -0.3]}\n"
#define CHARGE "{type: point_charge, strength: 2, at: [0.2, 0.1, 0.4], source: [1, 2, -1]}"
#define FIXED "integrator: {step: 0.05}\n"

static void expect_for_schemes(const char *study, int claimed, double (*defect)(const struct map *),
                               double tolerance) {
    EACH_SCHEME(scheme) {
        if (claims(scheme, claimed)) {
            const double found = defect(map_of(study, scheme_settings(scheme->text)));
            cr_expect_lt(found, tolerance, "%s: %g in\n%s", scheme->text, found, study);
        }
    }
}

static void expect_differences(const char *study, int claimed) {
    expect_for_schemes(study, claimed, difference_defect, 1e-7);
}

/* At a steady spin, and at rest, the value of a solve is done before its tangent. */
Test(tangents, match_central_differences_for_every_method_and_at_a_steady_spin) {
    expect_differences(BODY TURNING FIXED, 0);
    expect_differences(BODY FIXED "initial: {angular_velocity: [0, 3, 0]}\n", 0);
    expect_differences(VEHICLE FIXED "forces: [" CHARGE "]\n", VEHICLES);
    expect_differences(
        BODY TURNING FIXED "forces: [" CHARGE ", {type: damping, quadratic: [1, 2, 1]}]\n", DRAG);
}

Test(tangents, and_under_stiff_drag_at_rest) {
    for (const char *const *scheme = LIST("verlet", "splitting order=2", "vprk tableau=radau2",
                                          "polar tableau=radau3", "rkmk tableau=radau3");
         *scheme; scheme++) {
        const double found = difference_defect(
            map_of(BODY FIXED "initial: {}\nforces: [{type: damping, linear: [200, 1, 1]}]\n",
                   scheme_settings(*scheme)));
        cr_expect_lt(found, 1e-7, "%s: %g", *scheme, found);
    }
}

/* Each function is taken where its own code has a special case. */
Test(tangents, and_for_formulas_and_states) {
    static const char study[] =
        BODY FIXED "initial: {angular_velocity: [0, 0, 1]}\n"
                   "states:\n  a: {initial: 0, rate: 'sin(wx) + atan2(wy, wz) + tanh(a) + asinh(b "
                   "- 1) + sinh(wx)'}\n"
                   "  b: {initial: 1, rate: 'b^1.7 - exp(a) + log(b) + (1 + wz)^a - 1 + cbrt(b) - "
                   "cos(a) + asin(a)'}\n"
                   "forces: [{type: formula, torque: [a, 'mod(b + 3.3, 2)', 'hypot(wz, b) + "
                   "floor(wz + 0.5)']},\n"
                   "         {type: potential, energy: 'r_3_1*exp(r_2_3) + pitch^2'}]\n";
    for (const char *const *scheme = LIST("verlet", "rk4", "rkmk tableau=gauss2", "vprk"); *scheme;
         scheme++) {
        const double found = difference_defect(map_of(study, scheme_settings(*scheme)));
        cr_expect_lt(found, 1e-7, "%s: %g", *scheme, found);
    }
}

Test(tangents, and_for_adaptive_steps_and_a_custom_force) {
    cr_expect_lt(difference_defect(
                     map_of(VEHICLE "forces: [" CHARGE "]\n", LIST("integrator.tolerance=1e-13"))),
                 1e-7);
    spit("own.c", "TUMBLE_FORCE(s, p) { return wrench_of(s.v, vec(0.1 * sin(s.q.w) - tanh(s.w.x), "
                  "atan2(s.w.y, 1.3) / exp(-s.w.z), pow(fabs(s.w.x) + 1, 1.7))); }");
    spit("s.yaml", BODY TURNING FIXED "forces: [{type: custom, source: own.c}]\n");
    cr_expect_lt(difference_defect(map_of("s.yaml", scheme_settings("rk4"))), 1e-7);
}

Test(tangents, keep_the_symplectic_form_to_rounding) {
    static const char body[] = BODY TURNING FIXED "forces: [" CHARGE "]\n";
    expect_for_schemes(body, SYMPLECTIC, symplectic_defect, 1e-12);
    expect_for_schemes(VEHICLE FIXED "forces: [" CHARGE "]\n", SYMPLECTIC | VEHICLES,
                       symplectic_defect, 1e-12);
    cr_expect_gt(symplectic_defect(map_of(body, scheme_settings("rkmk"))), 1e-10);
}
