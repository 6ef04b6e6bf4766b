#include <math.h>
#include <string.h>

#include "plot/axes.h"

struct scale scale_start(const char *label, const double range[2]) {
    const bool fixed = range && range[0] < range[1];
    return (struct scale){.label = label,
                          .fixed = fixed,
                          .low = fixed ? range[0] : (double)INFINITY,
                          .high = fixed ? range[1] : -(double)INFINITY};
}

void scale_include(struct scale *scale, double value) {
    if (!scale->fixed && fabs(value) < 1e300 && (!scale->logarithmic || value > 0)) {
        scale->low = value < scale->low ? value : scale->low;
        scale->high = value > scale->high ? value : scale->high;
    }
}

void scale_pad(struct scale *scale, double margin) {
    if (scale->low > scale->high) {
        scale->low = scale->high = scale->logarithmic;
    }
    if (scale->fixed) {
        return;
    }
    if (scale->logarithmic) {
        scale->low = pow(10, floor(log10(scale->low)));
        scale->high = fmax(pow(10, ceil(log10(scale->high))), 10 * scale->low);
        return;
    }
    const double size = fmax(fabs(scale->low), fabs(scale->high));
    const double span = scale->high - scale->low;
    const double pad = size < 1e-290         ? 1
                       : span == 0           ? 0.05 * size
                       : span < 1e-14 * size ? 1e-14 * size
                                             : margin * span;
    scale->low -= pad;
    scale->high += pad;
}

double scale_share(const struct scale *scale, double value) {
    if (scale->logarithmic) {
        return value > 0 ? log(value / scale->low) / log(scale->high / scale->low) : -1;
    }
    return (value - scale->low) / (scale->high - scale->low);
}

static void add_power_of_ten(char *text, size_t size, int exponent) {
    static const char *const raised[] = {"\u2070", "\u00b9", "\u00b2", "\u00b3", "\u2074",
                                         "\u2075", "\u2076", "\u2077", "\u2078", "\u2079"};
    char digits[16];
    snprintf(digits, sizeof digits, "%d", exponent);
    snprintf(text + strlen(text), size - strlen(text), "10");
    for (const char *digit = digits; *digit; digit++) {
        snprintf(text + strlen(text), size - strlen(text), "%s",
                 *digit == '-' ? "\u207b" : raised[*digit - '0']);
    }
}

static void choose_decades(struct scale *scale, int about) {
    const int first = (int)ceil(log10(scale->low) - 1e-9);
    const int last = (int)floor(log10(scale->high) + 1e-9);
    const int stride = (last - first) / about + 1;
    scale->spacing = stride;
    scale->minor_parts = 0;
    for (int e = first; e <= last && scale->tick_count < MAX_TICKS; e++) {
        if (e % stride == 0) {
            scale->texts[scale->tick_count][0] = '\0';
            add_power_of_ten(scale->texts[scale->tick_count], sizeof scale->texts[0], e);
            scale->ticks[scale->tick_count++] = pow(10, e);
        }
    }
}

/* A round number near the range, if the range is too narrow for its ticks to be written in full. */
static double common_offset(const struct scale *scale) {
    const double span = scale->high - scale->low;
    if (scale->whole || span > 1e-4 * fabs(scale->low)) {
        return 0;
    }
    const double unit = pow(10, ceil(log10(span)));
    return round((scale->low + span / 2) / unit) * unit;
}

void scale_choose_ticks(struct scale *scale, int about) {
    if (scale->named) {
        return;
    }
    scale->tick_count = 0;
    scale->note[0] = '\0';
    about = about < 1 ? 1 : about > 10 ? 10 : about;
    if (scale->logarithmic) {
        choose_decades(scale, about);
        if (scale->tick_count > 1) {
            return;
        }
        scale->tick_count = 0; /* a narrow range gets evenly spaced numbers */
    }
    const double offset = common_offset(scale);
    const double rough = fmax((scale->high - scale->low) / about, scale->whole ? 1 : 0);
    int decade = (int)floor(log10(rough));
    const double leading = rough / pow(10, decade);
    const int digit = leading < 1.5 || leading >= 7.5 ? 1 : leading < 3.3 ? 2 : 5;
    decade += leading >= 7.5;
    scale->spacing = digit * pow(10, decade);
    scale->minor_parts = digit == 2 ? 4 : 5;

    const int size = (int)floor(log10(fmax(fabs(scale->low - offset), fabs(scale->high - offset))));
    const int factor = !scale->whole && (size < -3 || size > 5) ? size : 0;
    const double first = ceil((scale->low - offset) / scale->spacing - 1e-9);
    for (int i = 0; i < MAX_TICKS &&
                    (first + i) * scale->spacing <= scale->high - offset + 1e-9 * scale->spacing;
         i++) {
        const double value = (first + i) * scale->spacing;
        snprintf(scale->texts[i], sizeof scale->texts[i], "%s%.*f", value < 0 ? "\u2212" : "",
                 factor > decade ? factor - decade : 0, fabs(value) / pow(10, factor));
        scale->ticks[scale->tick_count++] = value + offset;
    }
    if (offset != 0) {
        snprintf(scale->note, sizeof scale->note, " %s %.15g", offset > 0 ? "\u2212" : "+",
                 fabs(offset));
    }
    if (factor != 0) {
        snprintf(scale->note + strlen(scale->note), sizeof scale->note - strlen(scale->note),
                 "  (\u00d7");
        add_power_of_ten(scale->note, sizeof scale->note, factor);
        snprintf(scale->note + strlen(scale->note), sizeof scale->note - strlen(scale->note), ")");
    }
}
