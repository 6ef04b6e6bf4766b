/* The second promise: what each method keeps. Each test has controls that must fail it. */
#include "support/schemes.h"

#include "target/scalar.h"

#include "base/names.h"
#include "groups/state.h"
#include "schedule/worker.h"

SUITE(geometry);

/* A study's first member on the reference back end, to be stepped from any state. */
struct stepper {
    const tumble_study *study;
    struct batch_buffers *buffers;
    model m;
    state start;
    int n; /* of the algebra */
};

static void close_engine(void *engine) { engine_close(engine, &(tumble_options){0}); }
static void release_buffers(void *buffers) { reference_backend.release(buffers); }

static struct stepper stepper_for(const char *path, const char *scheme, const char *const *more) {
    struct stepper s = {.study = study_of(path, joined(scheme_settings(scheme), more))};
    struct engine *engine = NULL;
    struct batch_output output;
    struct worker worker;
    static struct gathered nothing;
    assert_ok(reference_backend.open(&s.study->plan, &(tumble_options){0}, &(struct workload){0},
                                     &engine));
    assert_ok(reference_backend.acquire(keep(engine, close_engine), 0, 1, &nothing, &s.buffers));
    output_init(&output, s.study, "spool");
    assert_ok(output_restart(&output, 0, 1));
    struct control control = {0};
    assert_ok(worker_init(&worker, s.study, keep(s.buffers, release_buffers), &control));
    assert_ok(worker_load(&worker, &output));
    worker_free(&worker);
    output_free(&output);
    s.m = (model){&s.study->plan};
    s.start = load_state(s.m, s.buffers->batch.state, STATE_ROWS);
    s.n = s.study->plan.vehicle ? 6 : 3;
    return s;
}

/* From the time k |h|. */
static state stepped(const struct stepper *s, state from, long long k, double h) {
    struct batch *batch = &s->buffers->batch;
    store_state(s->m, batch->state, STATE_ROWS, from);
    batch->step[0] = k;
    assert_ok(reference_backend.launch(
        s->buffers, ENTRY_advance,
        &(struct launch){.until = k + 1, .last = -1, .spacing = fabs(h), .length = h}));
    cr_assert_eq(batch->status[0], STATUS_OK);
    return load_state(s->m, batch->state, STATE_ROWS);
}

/* The momentum that is conjugate to the pose has that of the rotors in it. */
static screw conjugate_momentum(const struct stepper *s, screw mu) {
    const int at = s->study->plan.rotor_at;
    mu.angular = at ? add(mu.angular, load_vector(s->buffers->batch.parameters, at)) : mu.angular;
    return mu;
}

/* A tangent vector in body axes: a turn and a shift of the pose, and a change of the momentum. */
struct variation {
    screw pose, mu;
};

static struct variation basis(const struct stepper *s, int index, double size) {
    double numbers[12] = {0};
    numbers[index / s->n * 6 + index % s->n] = size;
    const double *v = numbers;
    return (struct variation){{vec(v[3], v[4], v[5]), vec(v[0], v[1], v[2])},
                              {vec(v[9], v[10], v[11]), vec(v[6], v[7], v[8])}};
}

static state varied(const struct stepper *s, struct variation by) {
    const state at = s->start;
    return (state){product(at.q, normalise(quaternion(1, scale(0.5, by.pose.angular)))),
                   add(at.x, rotate(at.q, by.pose.linear)), add_screws(s->m, at.mu, by.mu)};
}

/* A column of the step's Jacobian, by central differences. */
static struct variation pushed(const struct stepper *s, int index, double h) {
    const double d = 1e-5;
    const quat back = conjugate(normalise(stepped(s, s->start, 0, h).q));
    const state a = stepped(s, varied(s, basis(s, index, d)), 0, h);
    const state b = stepped(s, varied(s, basis(s, index, -d)), 0, h);
    const screw pose = {scale(0.5 / d, rotate(back, sub(a.x, b.x))),
                        scale(1 / d, sub(product(back, a.q).v, product(back, b.q).v))};
    return (struct variation){pose, scale_screw(s->m, 0.5 / d, sub_screws(s->m, a.mu, b.mu))};
}

static double symplectic_form(model m, screw mu, struct variation a, struct variation b) {
    return pairing(m, b.mu, a.pose) - pairing(m, a.mu, b.pose) +
           pairing(m, mu, bracket(m, a.pose, b.pose));
}

static double symplectic_defect(const struct stepper *s, double h) {
    const state end = stepped(s, s->start, 0, h);
    struct variation columns[12];
    double worst = 0;
    for (int i = 0; i < 2 * s->n; i++) {
        columns[i] = pushed(s, i, h);
        for (int j = 0; j < i; j++) {
            worst = fmax(worst, fabs(symplectic_form(s->m, conjugate_momentum(s, end.mu),
                                                     columns[i], columns[j]) -
                                     symplectic_form(s->m, conjugate_momentum(s, s->start.mu),
                                                     basis(s, i, 1), basis(s, j, 1))));
        }
    }
    return worst;
}

/* J l̂ Jᵀ is the hat of Σ l_i (column j × column k), over cyclic i, j, k. */
static double poisson_defect(const struct stepper *s, double h) {
    const vec3 c[3] = {pushed(s, 3, h).mu.angular, pushed(s, 4, h).mu.angular,
                       pushed(s, 5, h).mu.angular};
    const vec3 l = s->start.mu.angular;
    const vec3 image = add_scaled(add_scaled(scale(l.x, cross(c[1], c[2])), l.y, cross(c[2], c[0])),
                                  l.z, cross(c[0], c[1]));
    const vec3 gap = sub(image, stepped(s, s->start, 0, h).mu.angular);
    return sqrt(dot(gap, gap));
}

static double distance(const struct stepper *s, state a, state b) {
    const screw gap = sub_screws(s->m, a.mu, b.mu);
    return sqrt(norm_squared(add_scaled_quaternion(a.q, -1, b.q)) +
                dot(sub(a.x, b.x), sub(a.x, b.x)) + pairing(s->m, gap, gap));
}

static double symmetry_defect(const struct stepper *s, double h) {
    return distance(s, stepped(s, stepped(s, s->start, 0, h), 1, -h), s->start);
}

/* The defect is within the tolerance for each scheme that claims so, and far beyond it for the
 * controls. */
static void expect_property(double (*defect)(const struct stepper *, double), double tolerance,
                            const char *path, int claimed, const char *const *controls) {
    /* The free body turns fast, and skew has no solution beyond half a radian a step. */
    const double h = strcmp(path, CASE("free-body")) == 0 ? 0.12 : 0.2;
    EACH_SCHEME(scheme) {
        if (claims(scheme, claimed)) {
            const struct stepper s = stepper_for(path, scheme->text, NULL);
            cr_expect_lt(defect(&s, h), tolerance, "%s on %s: %g", scheme->text, path,
                         defect(&s, h));
        }
    }
    for (; *controls; controls++) {
        const struct stepper s = stepper_for(path, *controls, NULL);
        cr_expect_gt(defect(&s, h), 30 * tolerance, "the control %s on %s: %g", *controls, path,
                     defect(&s, h));
    }
}

Test(geometry, one_step_keeps_the_symplectic_form) {
    expect_property(symplectic_defect, 3e-9, CASE("full-vehicle"), SYMPLECTIC | VEHICLES,
                    LIST("rk4", "rkmk", "rkmk tableau=gauss1"));
    expect_property(symplectic_defect, 3e-9, CASE("full-body"), SYMPLECTIC, LIST("rk4", "rkmk"));
    expect_property(symplectic_defect, 3e-9, CASE("hyperion"), SYMPLECTIC, LIST("rk4"));
}

Test(geometry, so_does_a_step_with_a_potential_and_rotors) {
    expect_property(symplectic_defect, 3e-9, CASE("written/rotor-vehicle"), SYMPLECTIC | VEHICLES,
                    LIST("rk4", "rkmk"));
    expect_property(symplectic_defect, 3e-9, CASE("written/rotor-body"), SYMPLECTIC,
                    LIST("rk4", "rkmk"));
}

Test(geometry, one_step_keeps_the_poisson_structure) {
    expect_property(poisson_defect, 1e-9, CASE("free-body"), POISSON, LIST("rk4", "midpoint"));
    expect_property(poisson_defect, 1e-9, CASE("quartic"), POISSON | QUARTIC,
                    LIST("midpoint", "discrete-gradient"));
}

Test(geometry, a_step_back_undoes_a_step_of_a_symmetric_method) {
    expect_property(symmetry_defect, 1e-14, CASE("full-drag"), SYMMETRIC | VEHICLES | DRAG,
                    LIST("rk4", "euler-forward"));
    expect_property(symmetry_defect, 1e-14, CASE("hyperion"), SYMMETRIC | FORCES,
                    LIST("rk4", "vprk tableau=kutta3"));
    expect_property(symmetry_defect, 1e-14, CASE("free-body"), SYMMETRIC, LIST("rk4"));
    expect_property(symmetry_defect, 1e-14, CASE("quartic"), SYMMETRIC | QUARTIC, LIST("rk4"));
}

/* The change over 1,000 steps of a formula of the columns. */
static double change_of(const char *formula, const char *path, const char *scheme,
                        const char *const *more) {
    const char *const *how =
        joined(LIST("integrator.step=0.05", "integrator.duration=50", "output.every=10",
                    format("observables={kept: '%s'}", formula)),
               more);
    const tumble_result *result = run(path, joined(scheme_settings(scheme), how));
    const double *kept = column(result, "trajectory", "kept");
    double worst = final(result, "status") == STATUS_OK ? 0 : (double)INFINITY;
    for (int64_t i = 0; i < rows(result, "trajectory"); i++) {
        worst = fmax(worst, fabs(kept[i] - kept[0]));
    }
    return worst;
}

static void expect_kept(const char *formula, const char *path, const char *const *more, int claimed,
                        const char *control) {
    EACH_SCHEME(scheme) {
        if (claims(scheme, claimed)) {
            const double change = change_of(formula, path, scheme->text, more);
            cr_expect_lt(change, 2e-12, "%s keeps %s to %g", scheme->text, formula, change);
        }
    }
    cr_expect_gt(change_of(formula, path, control, more), 1e-9, "the control %s keeps %s", control,
                 formula);
}

/* A component of R a, for the vector with these columns. */
#define WORLD_X(a) "((1-2*(qy^2+qz^2))*" a "x + 2*(qx*qy-qw*qz)*" a "y + 2*(qx*qz+qw*qy)*" a "z)"
#define WORLD_Y(a) "(2*(qx*qy+qw*qz)*" a "x + (1-2*(qx^2+qz^2))*" a "y + 2*(qy*qz-qw*qx)*" a "z)"
#define WORLD_Z(a) "(2*(qx*qz-qw*qy)*" a "x + 2*(qy*qz+qw*qx)*" a "y + (1-2*(qx^2+qy^2))*" a "z)"

Test(geometry, casimirs) {
    expect_kept("lx^2 + ly^2 + lz^2", CASE("free-body"), NULL, CASIMIR, "rkmk");
    expect_kept("lx^2 + ly^2 + lz^2", CASE("quartic"), LIST("integrator.step=0.2"),
                CASIMIR | QUARTIC, "rk4");
    expect_kept("px^2 + py^2 + pz^2", CASE("full-vehicle"), LIST("forces=null"), CASIMIR | VEHICLES,
                "rk4");
    expect_kept("px*lx + py*ly + pz*lz", CASE("full-vehicle"), LIST("forces=null"),
                CASIMIR | VEHICLES, "rkmk");
}

Test(geometry, a_rotor_keeps_the_size_of_the_whole_momentum) {
    const char *const *rotor = LIST("forces=[{type: rotor, momentum: [0.4, 0.9, -0.5]}]");
    const char *size = "hypot(lx + 0.4, ly + 0.9, lz - 0.5)";
    expect_kept(size, CASE("written/rotor-body"), rotor, SYMPLECTIC, "rkmk");
    expect_kept(size, CASE("quartic"), rotor, CASIMIR | QUARTIC, "rk4");
}

Test(geometry, momentum_maps_that_the_forces_respect) {
    const char *const *upright = LIST("forces=[{type: gravity, acceleration: [0, 0, -1]}, {type: "
                                      "buoyancy, displaced_mass: 2, at: [0, 0, 0.4]}]");
    expect_kept(WORLD_Y("l"), CASE("free-body"), NULL, SYMPLECTIC, "rk4");
    expect_kept(WORLD_Z("l"), CASE("full-body"), upright, SYMPLECTIC, "rk4");
    expect_kept(WORLD_X("p"), CASE("full-vehicle"), upright, SYMPLECTIC | VEHICLES, "rk4");
    expect_kept(WORLD_Z("l") " + x*" WORLD_Y("p") " - y*" WORLD_X("p"), CASE("full-vehicle"),
                upright, SYMPLECTIC | VEHICLES, "rkmk");
}

Test(geometry, energy_where_it_is_kept_to_rounding) {
    expect_kept("energy", CASE("free-body"), NULL, ENERGY, "verlet");
    expect_kept("energy", CASE("quartic"), NULL, ANY_ENERGY, "midpoint");
}

static double norm_error_after_ten_million_steps(const char *scheme) {
    const tumble_result *result =
        run(CASE("free-body"),
            joined(scheme_settings(scheme),
                   LIST("--backend=cpu", "integrator.step=0.004", "integrator.duration=40000")));
    cr_expect_eq(number(result, "provenance", "member_steps"), 1e7, "%s", scheme);
    return fabs(
        norm_squared(quaternion(final(result, "qw"), vec(final(result, "qx"), final(result, "qy"),
                                                         final(result, "qz")))) -
        1);
}

/* ‖R Rᵀ - I‖ is a few times the error of the quaternion's norm. */
Test(geometry, orthogonality_after_ten_million_steps) {
    need_time();
    /* One method for each way in which a step ends. */
    const char *const *sample = LIST("verlet", "verlet retraction=exp", "splitting", "collective");
    const char *method = "";
    EACH_SCHEME(scheme) {
        const char *name = scheme_settings(scheme->text)[0];
        if (find_name(sample, scheme->text) >= 0 ||
            (is_exhaustive() && claims(scheme, GROUP) && strcmp(name, method) != 0)) {
            cr_expect_lt(norm_error_after_ten_million_steps(scheme->text), 1e-15, "%s",
                         scheme->text);
        }
        method = name;
    }
    cr_expect_gt(norm_error_after_ten_million_steps("rk4"), 1e-10);
}

static double gap_between(const char *path, const char *first, const char *second) {
    const struct stepper a = stepper_for(path, first, NULL);
    const struct stepper b = stepper_for(path, second, NULL);
    return distance(&a, stepped(&a, a.start, 0, 0.2), stepped(&b, b.start, 0, 0.2));
}

Test(geometry, methods_coincide_where_they_should_and_only_there) {
    for (const char *const *map = LIST(" retraction=cayley", " retraction=exp"); *map; map++) {
        const char *verlet = format("verlet%s", *map);
        cr_expect_lt(
            gap_between(CASE("full-drag"), format("hp-vprk tableau=lobatto2%s", *map), verlet),
            1e-14);
        /* lie-poisson and generating-function share verlet's code, and hp-vprk does not. */
        cr_expect_lt(gap_between(CASE("free-body"), format("lie-poisson%s", *map),
                                 format("hp-vprk%s", *map)),
                     1e-14);
        for (const char *const *other =
                 LIST("hp-vprk", "hp-vprk tableau=kutta3", "euler-forward", "euler-backward");
             *other; other++) {
            cr_expect_lt(gap_between(CASE("kirchhoff"), format("%s%s", *other, *map), verlet),
                         1e-14, "%s", *other);
            cr_expect_gt(gap_between(CASE("full-vehicle"), format("%s%s", *other, *map), verlet),
                         1e-5, "%s", *other);
        }
    }
    cr_expect_lt(gap_between(CASE("free-body"), "generating-function", "hp-vprk retraction=exp"),
                 1e-14);
    cr_expect_lt(gap_between(CASE("free-body"), "polar tableau=gauss1", "moser-veselov"), 1e-14);
    cr_expect_lt(gap_between(CASE("free-body"), "discrete-gradient", "midpoint"), 1e-14);
    cr_expect_gt(gap_between(CASE("quartic"), "discrete-gradient", "midpoint"), 1e-7);
    cr_expect_gt(
        gap_between(CASE("quartic"), "discrete-gradient", "discrete-gradient gradient=midpoint"),
        1e-8);
    cr_expect_gt(gap_between(CASE("free-body"), "moser-veselov", "verlet"), 1e-4);
    cr_expect_gt(gap_between(CASE("free-body"), "polar", "vprk"), 1e-7);
    cr_expect_eq(gap_between(CASE("dipole"), "vprk tableau={a:\t[[0,0],[1/2,1/2]],b:\t[1/2,1/2]}",
                             "vprk tableau=lobatto2"),
                 0);
}

Test(geometry, every_method_flags_a_step_too_long_and_spares_the_neighbours) {
    EACH_SCHEME(scheme) {
        const char *const *how = joined(scheme_settings(scheme->text),
                                        LIST("ensemble.members=3", "integrator.duration=0.05",
                                             "initial.angular_momentum.0='member == 1 ? 1e5 : 1'"));
        const tumble_result *result = run(CASE("free-body"), how);
        cr_expect(column(result, "final", "status")[1] == STATUS_NOT_CONVERGED &&
                      number(result, "counts", "ok") == 2,
                  "%s", scheme->text);
    }
}

/* Where weight and buoyancy cancel, their rounding is all that is left of the force. */
Test(geometry, solves_converge_at_rest_and_while_coming_to_rest) {
    EACH_SCHEME(scheme) {
        const char *const *how = scheme_settings(scheme->text);
        cr_expect_eq(final(run(CASE("free-body"),
                               joined(how, LIST("initial={}", "integrator.duration=0.01"))),
                           "status"),
                     STATUS_OK, "%s", scheme->text);
        if (claims(scheme, VEHICLES | DRAG)) {
            const tumble_result *result =
                run(CASE("full-vehicle"),
                    joined(how, LIST("integrator.step=0.05", "integrator.duration=150",
                                     "forces=[{type: gravity, acceleration: [0, 0, -9.8]}, {type: "
                                     "buoyancy, displaced_mass: 2, at: [0, 0, 0.4]}, {type: "
                                     "damping, linear: [2, 2, 2, 2, 2, 2]}]")));
            cr_expect(final(result, "status") == STATUS_OK && fabs(final(result, "wx")) < 1e-12,
                      "%s", scheme->text);
        }
    }
}
