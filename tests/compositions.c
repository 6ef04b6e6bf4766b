/* The weights of each composition meet the conditions of its order, and not those of the next. */
#include "target/scalar.h"

#include "methods/compositions.h"
#include "support/support.h"

SUITE(compositions);

enum { LONGEST_WORD = 9 };

/* Write the first-order map as 1 + τ X₁ + τ² X₂ + ..., with letters that do not commute. Its
 * adjoint is the inverse of that at -τ. This is the coefficient of one word in the whole step
 * (Murua and Sanz-Serna, 1999). */
static double coefficient(int order, int tuned, const int *letters, int length) {
    double of_prefix[LONGEST_WORD + 1] = {1};
    for (int i = 0; i < 2 * composition_pairs(order, tuned); i++) {
        const double weight = composition_weight(order, tuned, i);
        for (int k = length; i % 2 == 0 && k > 0; k--) {
            of_prefix[k] += of_prefix[k - 1] * pow(weight, letters[k - 1]);
        }
        for (int k = 1; i % 2 == 1 && k <= length; k++) {
            of_prefix[k] -= of_prefix[k - 1] * pow(-weight, letters[k - 1]);
        }
    }
    return of_prefix[length];
}

/* The exact flow is exp(X₁). The bits of `cuts` split the degree into the letters of a word. */
static double worst_of_degree(int order, int tuned, int degree) {
    double worst = 0;
    for (int cuts = 0; cuts < 1 << (degree - 1); cuts++) {
        int letters[LONGEST_WORD] = {1};
        int length = 1;
        for (int bit = 0; bit < degree - 1; bit++) {
            length += cuts >> bit & 1;
            letters[length - 1]++;
        }
        const double exact = length == degree ? 1 / tgamma(degree + 1) : 0;
        worst = fmax(worst, fabs(coefficient(order, tuned, letters, length) - exact));
    }
    return worst;
}

Test(compositions, have_their_orders) {
    for (int order = 2; order <= 8; order += 2) {
        for (int tuned = 0; tuned <= 1; tuned++) {
            for (int degree = 1; degree <= order; degree++) {
                cr_expect_lt(worst_of_degree(order, tuned, degree), 2e-15, "%d %d %d", order, tuned,
                             degree);
            }
            cr_expect_gt(worst_of_degree(order, tuned, order + 1), 1e-9, "%d %d", order, tuned);
        }
    }
}
