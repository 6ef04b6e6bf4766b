#include "sample/draw.h"

#include <string.h>

#include "target/scalar.h"

#include "math/angles.h"
#include "math/exponential.h"
#include "math/gamma.h"
#include "math/normal.h"
#include "math/quaternion.h"
#include "sample/samplers.h"
#include "study/initial.h"

static double truncated_normal(const struct input *input, double u) {
    if (input->spread == 0 || (isinf(input->low) && isinf(input->high))) {
        return input->centre + input->spread * normal_quantile(u);
    }
    /* In deviations: how far the interval lies from the mean, and its width. */
    const double gap =
        fmax(input->low - input->centre, input->centre - input->high) / input->spread;
    const double width = (input->high - input->low) / input->spread;
    if (width * fmax(gap, 1) < 1e-8) { /* flat, to more digits than its two ends would leave */
        return input->low + u * (input->high - input->low);
    }
    if (gap > 30) {
        const bool above = input->low > input->centre;
        const double away =
            isinf(gap) ? 0 : input->spread * normal_tail_quantile(gap, width, above ? u : 1 - u);
        return fmin(fmax(above ? input->low + away : input->high - away, input->low), input->high);
    }
    /* The distribution function has its precision in the lower tail, so an upper one is mirrored.
     */
    const double side = input->low > input->centre ? -1 : 1;
    const double from = normal_cdf(side * (input->low - input->centre) / input->spread);
    const double to = normal_cdf(side * (input->high - input->centre) / input->spread);
    const double p = fmin(from * (1 - u) + to * u, 1 - 0x1p-53);
    return fmin(fmax(input->centre + side * input->spread * normal_quantile(p), input->low),
                input->high);
}

static double triangular(const struct input *input, double u) {
    const double span = input->high - input->low;
    if (u * span < input->centre - input->low) {
        return input->low + sqrt(u * span * (input->centre - input->low));
    }
    return input->high - sqrt((1 - u) * span * (input->high - input->centre));
}

static double chosen(const struct input *input, double u) {
    int64_t low = 0;
    for (int64_t high = input->count - 1; low < high;) {
        const int64_t middle = (low + high) / 2;
        if (u < input->shares[middle]) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return input->values[low];
}

/* The value below which the share u of the distribution lies. */
static double quantile(const struct input *input, double u) {
    switch (input->kind) {
    case INPUT_UNIFORM:
        return input->low + u * (input->high - input->low);
    case INPUT_NORMAL:
    case INPUT_RANDOM_SKEW:
        return truncated_normal(input, u);
    case INPUT_LOGNORMAL:
        return exponential(truncated_normal(input, u));
    case INPUT_WEIBULL:
        return input->spread * raised_to(-log_one_plus(-u), 1 / input->shapes[0]);
    case INPUT_GAMMA:
        return input->spread * gamma_quantile(input->shapes[0], u);
    case INPUT_BETA:
        return fmin(input->low + (input->high - input->low) *
                                     beta_quantile(input->shapes[0], input->shapes[1], u),
                    input->high);
    case INPUT_CHOICE:
        return chosen(input, u);
    default:
        return triangular(input, u);
    }
}

double grid_point(const struct input *input, int64_t member) {
    const int64_t i = member / input->stride % input->count;
    const int64_t last = input->count - 1;
    if (i == 0 || i == last) {
        return i == 0 ? input->low : input->high;
    }
    return input->low + (input->high - input->low) * (double)i / (double)last;
}

/* The values start as numbers of the unit interval. */
static void correlated_normals(const struct input *input, double *values) {
    double u[MAX_CORRELATED];
    for (int i = 0; i < input->width; i++) {
        u[i] = normal_quantile(values[i]);
        values[i] = input->mean[i];
        for (int j = 0; j <= i; j++) {
            values[i] += input->factor[i * input->width + j] * u[j];
        }
    }
}

/* Two independent circles of the unit sphere in four dimensions (Shoemake, 1992). */
static void uniform_attitude(const double u[3], double q[4]) {
    for (int i = 0; i < 2; i++) {
        const double radius = sqrt(i ? u[0] : 1 - u[0]);
        q[2 * i] = radius * cosine_of(2 * PI * u[i + 1]);
        q[2 * i + 1] = radius * sine_of(2 * PI * u[i + 1]);
    }
}

/* The mean, turned in its own axes by a normal rotation vector. */
static void normal_attitude(const struct input *input, const double u[3], double q[4]) {
    double turn[9] = {0};
    for (int i = 0; i < 3; i++) {
        turn[i] = input->factor[i] * normal_quantile(u[i]);
    }
    attitude_quaternion(ATTITUDE_VECTOR, turn, q);
    const double *mean = input->mean;
    const quat result = product(quaternion(mean[0], vec(mean[1], mean[2], mean[3])),
                                quaternion(q[0], vec(q[1], q[2], q[3])));
    memcpy(q, (double[]){result.w, result.v.x, result.v.y, result.v.z}, 4 * sizeof *q);
}

static void draw_random(const struct ensemble *ensemble, const struct input *input, int64_t sample,
                        bool second, double *values) {
    const bool bounded = input->kind == INPUT_UNIFORM || input->kind == INPUT_TRIANGULAR;
    double *u = values;
    for (int d = 0; d < input->dimensions; d++) {
        u[d] = unit_sample(ensemble, input, d, sample, second);
        /* The plain Sobol sequence starts at zero, where only a bounded distribution has a value.
         */
        u[d] = u[d] == 0 && !bounded ? 0x1p-33 : u[d];
    }
    if (input->kind == INPUT_MULTINORMAL) {
        correlated_normals(input, values);
    } else if (input->kind == INPUT_UNIFORM_ATTITUDE) {
        uniform_attitude((double[]){u[0], u[1], u[2]}, values);
    } else if (input->kind == INPUT_NORMAL_ATTITUDE) {
        normal_attitude(input, u, values);
    } else {
        for (int d = 0; d < input->dimensions; d++) {
            values[d] = quantile(input, u[d]);
        }
    }
}

void draw_inputs(const struct ensemble *ensemble, int64_t member, double *row) {
    const int64_t role = member % ensemble->group;
    int random = 0;
    row[0] = (double)member;
    for (const struct input *input = ensemble->inputs; input < ensemble->inputs + ensemble->count;
         input++) {
        if (input->kind == INPUT_FORMULA) {
            row[input->first] = formula_value(&input->formula, row);
        } else if (input->kind == INPUT_GRID) {
            row[input->first] = grid_point(input, member);
        } else if (input->kind == INPUT_COLUMN) {
            row[input->first] = input->values[member * input->stride];
        } else {
            draw_random(ensemble, input, member / ensemble->group, role == 1 || role == 2 + random,
                        row + input->first);
            random++;
        }
    }
}
