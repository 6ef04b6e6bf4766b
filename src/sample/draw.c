#include "sample/draw.h"

#include <Random123/philox.h>
#include <math.h>

#include "math/elementary.h"

/* A number in (0, 1) from Philox (Salmon, Moraes, Dror and Shaw, 2011), keyed by the seed, the
 * member and the input. */
static double unit_random(uint64_t seed, uint64_t member, uint64_t stream) {
    const philox4x32_key_t key = {{(uint32_t)seed, (uint32_t)(seed >> 32)}};
    const philox4x32_ctr_t counter = {
        {(uint32_t)member, (uint32_t)(member >> 32), (uint32_t)stream, (uint32_t)(stream >> 32)}};
    const philox4x32_ctr_t bits = philox4x32(counter, key);
    const uint64_t whole = ((uint64_t)bits.v[0] << 32 | bits.v[1]) >> 12;
    return ((double)whole + 0.5) * 0x1p-52;
}

static double truncated_normal(const struct input *input, double u) {
    if (input->width == 0 || (isinf(input->low) && isinf(input->high))) {
        return input->centre + input->width * normal_quantile(u);
    }
    /* The distribution function has its precision in the lower tail, so an upper one is mirrored.
     */
    const double side = input->low > input->centre ? -1 : 1;
    const double from = normal_cdf(side * (input->low - input->centre) / input->width);
    const double to = normal_cdf(side * (input->high - input->centre) / input->width);
    const double p = fmin(from * (1 - u) + to * u, 1 - 0x1p-53);
    return fmin(fmax(input->centre + side * input->width * normal_quantile(p), input->low),
                input->high);
}

static double triangular(const struct input *input, double u) {
    const double span = input->high - input->low;
    if (u * span < input->centre - input->low) {
        return input->low + sqrt(u * span * (input->centre - input->low));
    }
    return input->high - sqrt((1 - u) * span * (input->high - input->centre));
}

/* The value below which the share u of the distribution lies. */
static double quantile(const struct input *input, double u) {
    switch (input->kind) {
    case INPUT_UNIFORM:
        return input->low + u * (input->high - input->low);
    case INPUT_NORMAL:
        return truncated_normal(input, u);
    case INPUT_LOGNORMAL:
        return own_exp(truncated_normal(input, u));
    default:
        return triangular(input, u);
    }
}

static double grid_point(const struct input *input, int64_t member) {
    const int64_t i = member / input->stride % input->count;
    const int64_t last = input->count - 1;
    if (i == 0 || i == last) {
        return i == 0 ? input->low : input->high;
    }
    return input->low + (input->high - input->low) * (double)i / (double)last;
}

void draw_inputs(const struct ensemble *ensemble, int64_t member, double *row) {
    row[0] = (double)member;
    for (int i = 1; i < ensemble->width; i++) {
        const struct input *input = &ensemble->inputs[i];
        if (input->kind == INPUT_FORMULA) {
            row[i] = formula_value(&input->formula, row);
        } else if (input->kind == INPUT_GRID) {
            row[i] = grid_point(input, member);
        } else {
            row[i] = quantile(input, unit_random(ensemble->seed, (uint64_t)member, input->stream));
        }
    }
}
