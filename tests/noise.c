/* The key `noise`. */
#include <Random123/philox.h>

#include "support/support.h"

#include "target/scalar.h"

#include "math/random.h"

SUITE(noise);

Test(noise, the_kernels_generator_is_random123s) {
    for (uint32_t i = 1; i < 1000; i++) {
        const philox4x32_ctr_t counter = {{i, i * 0x9e3779b1U, ~i, i << 20}};
        const philox4x32_key_t key = {{i * 77777U, 0xfffffff0U - i}};
        const philox4x32_ctr_t wanted = philox4x32(counter, key);
        const random_bits bits = philox((uint64_t)key.v[1] << 32 | key.v[0],
                                        (random_bits){(uint64_t)counter.v[1] << 32 | counter.v[0],
                                                      (uint64_t)counter.v[3] << 32 | counter.v[2]});
        cr_assert(bits.low == ((uint64_t)wanted.v[1] << 32 | wanted.v[0]) &&
                  bits.high == ((uint64_t)wanted.v[3] << 32 | wanted.v[2]));
    }
}

enum { MEMBERS = 4000, TIMES = 9 };

static const char *const NOISY =
    "model: body\nbody: {inertia: [1, 1, 1]}\ninitial: {}\nensemble: {members: 4000, seed: 3}\n"
    "noise:\n  slow: {every: 0.25, std: 2, mean: 5, correlation_time: 1}\n  white: {every: 0.25, "
    "std: 1}\n"
    "  twin: {every: 0.25, std: 1}\n"
    "integrator: {method: rk4, step: 0.25, duration: 2}\noutput: {every: 0.25, trajectories: all, "
    "statistics: false}\n";

/* The mean over members of (a - mean) (b - mean), with each at its own time. */
static double covariance(const double *a, const double *b, double mean, int members) {
    double sum = 0;
    for (size_t i = 0; i < (size_t)members; i++) {
        sum += (a[i * TIMES] - mean) * (b[i * TIMES] - mean);
    }
    return sum / members;
}

/* Each bound is four standard errors. */
Test(noise, has_its_mean_spread_and_correlation_from_the_first_tick_on) {
    const tumble_result *result = run(NOISY, NULL);
    const double *slow = column(result, "trajectory", "slow");
    const double *white = column(result, "trajectory", "white");
    const double *twin = column(result, "trajectory", "twin");
    const double error = 4 / sqrt(MEMBERS);
    cr_assert_eq(rows(result, "trajectory"), MEMBERS * TIMES);
    for (int k = 0; k < TIMES; k++) {
        const double memory = exp(-0.25 * k);
        double mean = 0;
        double fourth = 0;
        for (int i = 0; i < MEMBERS; i++) {
            mean += slow[i * TIMES + k] / MEMBERS;
            fourth += pow(white[i * TIMES + k], 4) / MEMBERS;
        }
        assert_near(mean, 5, 2 * error);
        assert_near(fourth, 3, sqrt(96) * error);
        assert_near(covariance(slow + k, slow + k, 5, MEMBERS) / 4, 1, sqrt(2) * error);
        assert_near(covariance(slow, slow + k, 5, MEMBERS) / 4, memory, hypot(1, memory) * error);
        assert_near(covariance(white, white + k, 0, MEMBERS), k == 0, hypot(1, k == 0) * error);
        assert_near(covariance(white + k, twin + k, 0, MEMBERS), 0, error);
        assert_near(covariance(white + k, white + TIMES + k, 0, MEMBERS - 1), 0, error);
    }
}

static bool same_noise(const char *const *how) {
    const char *const *few = LIST("--members=3:5");
    const tumble_result *first = run(NOISY, few);
    const tumble_result *other = run(NOISY, joined(few, how));
    bool same = rows(other, "trajectory") == 2 * (int64_t)TIMES;
    for (int i = 0; same && i < 2 * TIMES; i++) {
        same = column(first, "trajectory", "slow")[i] == column(other, "trajectory", "slow")[i];
    }
    return same;
}

Test(noise, depends_on_seed_member_name_and_tick_alone) {
    cr_expect(same_noise(LIST("integrator.step=0.01")));
    cr_expect(same_noise(LIST("integrator={tolerance: 1e-9, duration: 2}",
                              "forces=[{type: formula, torque: [slow, 0, 1]}]")));
    cr_expect(same_noise(
        LIST("noise.white=null", "states.s={every: 0.5, update: slow}", "ensemble.members=5")));
    cr_expect(!same_noise(LIST("ensemble.seed=4")));
}

/* The outcome is a + n, with equal variances, and b has no part in it. */
Test(noise, is_blamed_on_no_input_by_the_sensitivity) {
    const tumble_result *result =
        run(NOISY, LIST("inputs={a: {normal: {mean: 0, std: 1}}, b: {normal: {mean: 0, std: 1}}}",
                        "output=null", "integrator.duration=0", "ensemble.sensitivity=true",
                        "observables.o=a + white + 0*b"));
    assert_near(lookup(result, "sensitivity", LIST("variable", "o", "input", "a"), "total"), 0.5,
                0.06);
    assert_near(lookup(result, "sensitivity", LIST("variable", "o", "input", "b"), "total"), 0,
                1e-12);
}
