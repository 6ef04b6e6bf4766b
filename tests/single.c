/* Single precision. */
#include <stdlib.h>

#include "support/schemes.h"

#define KERNEL_SINGLE
#include "target/scalar.h"

#include "math/trig.h"

SUITE(single);

Test(single, sine_and_cosine_are_within_two_ulps_of_libm) {
    srand48(3);
    for (int i = 0; i < 300000; i++) {
        const float a = (float)((drand48() - 0.5) * pow(10, i % 2 ? 1.3 : 11 * drand48() - 6));
        const phase both[] = {sine_cosine(a), small_sine_cosine(a)};
        for (int k = 0; k < 2; k++) {
            assert_near(both[k].sin, sin((double)a), 2 * ldexp(EPSILON, ilogb(sin((double)a))));
            assert_near(both[k].cos, cos((double)a), 2 * ldexp(EPSILON, ilogb(cos((double)a))));
        }
    }
}

Test(single, every_method_keeps_five_digits_over_a_hundred_steps) {
    EACH_SCHEME(scheme) {
        const char *path = claims(scheme, VEHICLES) ? CASE("full-vehicle") : CASE("nasa-brick");
        const char *const *how = joined(scheme_settings(scheme->text),
                                        LIST("integrator.step=0.03", "integrator.duration=3"));
        const tumble_result *wide = run(path, how);
        const tumble_result *narrow = run(path, joined(how, LIST("integrator.precision=single")));
        for (const char *const *name = LIST("qw", "qy", "wx", "wz"); *name; name++) {
            cr_expect(fabs(final(narrow, *name) - final(wide, *name)) < 1e-5, "%s: %s",
                      scheme->text, *name);
            assert_near(final(narrow, *name), (float) final(narrow, *name), 0);
        }
        assert_near(final(narrow, "t"), 3, 0);
    }
}
