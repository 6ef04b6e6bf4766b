/* The generalised rigid body on SO(n). */
#include "support/support.h"

SUITE(body_n);

static const char *const methods[] = {"moser-veselov",
                                      "verlet",
                                      "verlet, retraction: exp",
                                      "verlet, retraction: skew",
                                      "polar, tableau: gauss1",
                                      "polar, tableau: gauss2",
                                      "polar, tableau: gauss3",
                                      "polar, tableau: lobatto2",
                                      "polar, tableau: lobatto3",
                                      "polar, tableau: kutta3",
                                      "polar, tableau: rk4"};

static const char *integrator(const char *method, double step, double duration) {
    return format("integrator={method: %s, step: %g, duration: %g}", method, step, duration);
}

Test(body_n, methods_converge_to_an_independent_solution) {
    for (int i = 0; i < COUNT(methods); i++) {
        const char *study = CASE("dense/so5");
        const double coarse =
            case_error(study, run(study, LIST(integrator(methods[i], 0.1, 4))), NULL);
        const double fine =
            case_error(study, run(study, LIST(integrator(methods[i], 0.05, 4))), NULL);
        cr_expect(fine < 0.02 && coarse / fine > 3.5, "%s: %g, %g", methods[i], coarse, fine);
    }
}

Test(body_n, in_three_dimensions_each_method_is_that_of_a_body) {
    for (int i = 0; i < COUNT(methods); i++) {
        const char *const *how = LIST(integrator(methods[i], 0.05, 5));
        const tumble_result *body = run("model: body\nbody: {inertia: [2.5, 2, 1.5]}\ninitial: "
                                        "{angular_velocity: [0.3, -0.7, 0.5]}\n"
                                        "observables: {r12: 2*(qx*qy - qw*qz)}\n",
                                        how);
        const tumble_result *dense =
            run("model: body-n\nbody: {second_moments: [0.5, 1, 1.5]}\n"
                "initial: {angular_velocity: [[0, -0.5, -0.7], [0.5, 0, -0.3], [0.7, 0.3, 0]]}\n",
                how);
        assert_near(final(dense, "l_2_3"), -final(body, "lx"), 1e-11);
        assert_near(final(dense, "l_1_3"), final(body, "ly"), 1e-11);
        assert_near(final(dense, "l_1_2"), -final(body, "lz"), 1e-11);
        assert_near(final(dense, "r_1_2"), final(body, "r12"), 1e-11);
    }
}

enum { N = 8 };
static const double moments[N] = {0.5, 0.8, 1.1, 1.7, 2.3, 0.6, 1.3, 1.9};

static void load(const tumble_result *result, int n, double r[N][N], double l[N][N]) {
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) {
            r[i][j] = final(result, format("r_%d_%d", i + 1, j + 1));
            l[i][j] = i < j ? final(result, format("l_%d_%d", i + 1, j + 1)) : i > j ? -l[j][i] : 0;
        }
    }
}

/* tr (L + λD²)^k / |L + λD²|^k for k up to n: the spectrum of L at λ = 0, else Manakov's integrals.
 */
static void traces(int n, double l[N][N], double lambda, double *values) {
    double power[N + 1][N][N] = {{{0}}};
    for (int i = 0; i < n; i++) {
        power[0][i][i] = 1;
    }
    for (int k = 0; k < n; k++) {
        for (int e = 0; e < n * n * n; e++) {
            const int i = e % n;
            const int j = e / n % n;
            const int m = e / n / n;
            power[k + 1][i][j] +=
                power[k][i][m] * (l[m][j] + (m == j) * lambda * moments[j] * moments[j]) / 4;
        }
        for (int i = 0; i < n; i++) {
            values[k] += power[k + 1][i][i];
        }
    }
}

/* RᵀR, R L Rᵀ and the spectrum; then, from EXTRA, the energy and Manakov's integrals. */
enum { EXTRA = 2 * N * N + N, KEPT = EXTRA + 1 + N };
static void invariants(const tumble_result *result, int n, double values[KEPT]) {
    double r[N][N] = {{0}};
    double l[N][N] = {{0}};
    load(result, n, r, l);
    for (int e = 0; e < n * n * n; e++) {
        const int i = e % n;
        const int j = e / n % n;
        const int k = e / n / n;
        values[i * N + j] += r[k][i] * r[k][j];
        for (int m = 0; m < n; m++) {
            values[N * N + i * N + j] += r[i][k] * l[k][m] * r[j][m];
        }
    }
    traces(n, l, 0, values + EXTRA - N);
    values[EXTRA] = final(result, "energy");
    traces(n, l, 0.7, values + EXTRA + 1);
}

Test(body_n, invariants_over_100000_steps) {
    need_time();
    for (int n = 4; n <= (is_exhaustive() ? N : 4); n += 4) {
        const char *const *how =
            LIST("ensemble.members=1", "output=null", "inputs.w.random_skew.std=0.2",
                 n == 4 ? "body.second_moments=[0.5, 0.8, 1.1, 1.7]"
                        : "body.second_moments=[0.5, 0.8, 1.1, 1.7, 2.3, 0.6, 1.3, 1.9]");
        double before[KEPT] = {0};
        invariants(run(EXAMPLE("so5"), joined(how, LIST("integrator.duration=0"))), n, before);
        for (const char *const *method = LIST("moser-veselov", "verlet", "polar, tableau: gauss1");
             *method; method++) {
            double after[KEPT] = {0};
            double worst[2] = {0};
            invariants(run(EXAMPLE("so5"), joined(how, LIST(integrator(*method, 0.02, 2000)))), n,
                       after);
            for (int i = 0; i < KEPT; i++) {
                worst[i >= EXTRA] = fmax(worst[i >= EXTRA], fabs(after[i] - before[i]));
            }
            cr_expect_lt(worst[0], 1e-10, "%s, n = %d: %g", *method, n, worst[0]);
            /* polar with gauss1 is the Moser-Veselov map. */
            cr_expect_eq(worst[1] < 1e-10, strcmp(*method, "verlet") != 0, "%s, n = %d: %g",
                         *method, n, worst[1]);
        }
    }
}

Test(body_n, a_step_with_no_solution_fails_its_member_alone) {
    const char *study =
        "model: body-n\nbody: {second_moments: [0.5, 1, 1.5]}\nensemble: {members: 3}\n"
        "initial: {angular_velocity: [[0, k, 0.1], [-k, 0, 0.2], [-0.1, -0.2, 0]]}\n"
        "integrator: {method: moser-veselov, step: 0.1, duration: 1}\n";
    const tumble_result *result = run(study, LIST("inputs.k='member == 1 ? 30 : 1'"));
    assert_near(column(result, "final", "status")[1], TUMBLE_MEMBER_NOT_CONVERGED, 0);
    cr_expect(same_rows(result, 2, run(study, LIST("inputs.k=1")), 2, "final", 1));
}

Test(body_n, refusals) {
    assert_has(refusal(CASE("dense/so5"), LIST("initial.angular_velocity.0.1=0.5")), "skew");
    assert_has(refusal(EXAMPLE("so5"), LIST("body.second_moments=[1, 2]")), "3 to 64");
    assert_has(refusal(EXAMPLE("so5"), LIST("integrator.method=splitting")), "moser-veselov");
}

Test(body_n, the_gpu_route_conforms_to_a_stated_tolerance) {
    use_standin();
    for (int i = 0; i < 6; i++) {
        const char *said =
            assert_exit(tumble("conform", EXAMPLE("so5"), "--backend", "cuda", "--set",
                               integrator(methods[i], 0.05, 0.3), "--set", "ensemble.members=5"),
                        0)
                .out;
        assert_has(said, "1e-09");
    }
}
