/* Curves that a run would read otherwise than their points suggest. */
#include <math.h>
#include <string.h>

#include "base/names.h"
#include "study/fields.h"
#include "study/study.h"

/* A curve and a run that share less than this part of the shorter of them hardly meet. */
#define LEAST_OVERLAP 0.05

/* One of these comes between a title and its unit. */
#define UNIT_MARKS "[({/"
enum { UNIT_SIZE = 16 };

struct span {
    double low, high;
};

static const struct span NO_SPAN = {INFINITY, -INFINITY};

static struct span widened(struct span span, double value) {
    return (struct span){fmin(span.low, value), fmax(span.high, value)};
}

/* Where nearly all values of an input lie, or NaNs where that is not plain from its keys. */
static struct span span_of_input(const struct ensemble *ensemble, const struct input *input) {
    struct span span = NO_SPAN;
    switch (input->kind) {
    case INPUT_UNIFORM:
    case INPUT_TRIANGULAR:
    case INPUT_GRID:
        return (struct span){input->low, input->high};
    case INPUT_NORMAL:
        return (struct span){fmax(input->low, input->centre - 4 * input->spread),
                             fmin(input->high, input->centre + 4 * input->spread)};
    case INPUT_LOGNORMAL:
        return (struct span){exp(input->centre - 4 * input->spread),
                             exp(input->centre + 4 * input->spread)};
    case INPUT_CHOICE:
        for (int64_t i = 0; i < input->count; i++) {
            span = widened(span, input->values[i]);
        }
        return span;
    case INPUT_COLUMN:
        for (int64_t i = 0; i < ensemble->table_rows; i++) {
            span = widened(span, input->values[i * input->stride]);
        }
        return span;
    default:
        return (struct span){NAN, NAN};
    }
}

/* Two rows of the inputs table, with the lowest and the highest of each input. */
static const double *extreme_inputs(tumble_study *study) {
    const struct ensemble *ensemble = &study->ensemble;
    double *low = NEW(&study->reader, double, 2 * ensemble->width);
    double *high = low + ensemble->width;
    high[0] = (double)(ensemble->members - 1);
    for (const struct input *input = ensemble->inputs; input < ensemble->inputs + ensemble->count;
         input++) {
        const struct span span = input->kind == INPUT_FORMULA
                                     ? (struct span){formula_value(&input->formula, low),
                                                     formula_value(&input->formula, high)}
                                     : span_of_input(ensemble, input);
        for (int i = input->first; i < input->first + input->width; i++) {
            low[i] = span.low;
            high[i] = span.high;
        }
    }
    return low;
}

/* The values that a formula of the time takes in the run. One that turns back may have extremes
 * between the times that are tried, so it gets a margin. */
static struct span span_in_run(tumble_study *study, struct term *term, const double *inputs) {
    enum { TIMES = 200 };
    const double golden = (sqrt(5) - 1) / 2;
    const struct program program = program_for(study->scope.graph, &term, 1, NULL, NULL);
    struct span at_ends = NO_SPAN;
    struct span span = NO_SPAN;
    for (int i = 0; i < 2 * TIMES; i++) {
        const int time = i / 2;
        double row[ROW_COLUMNS] = {0};
        double value = 0;
        row[ROW_TIME] = study->timeline.duration * (time < 2 ? time : fmod(time * golden, 1));
        program_run(&program, inputs + (i % 2 ? study->ensemble.width : 0), row, &value);
        span = widened(span, value);
        at_ends = time < 2 ? span : at_ends;
    }
    const bool turns = span.low < at_ends.low || span.high > at_ends.high;
    const double margin = turns ? LEAST_OVERLAP * (span.high - span.low) : 0;
    return (struct span){span.low - margin, span.high + margin};
}

static void check_times(tumble_study *study, const struct curve *curve, struct span points,
                        const double *inputs) {
    struct span called = NO_SPAN;
    double overlap = 0;
    for (const struct curve_call *call = curve->calls; call; call = call->next) {
        if (call->argument->reads != READS_TIME) {
            continue;
        }
        called = span_in_run(study, call->argument, inputs);
        overlap = fmin(called.high, points.high) - fmax(called.low, points.low);
        const double shorter = fmin(called.high - called.low, points.high - points.low);
        if (called.low > called.high || overlap >= LEAST_OVERLAP * shorter) {
            return;
        }
    }
    if (called.low <= called.high) {
        warn(&study->reader, curve->node,
             "its points lie from x = %.15g to %.15g, and the run calls it from %.15g to %.15g, so "
             "it is constant for %s of the run; `origin: first` moves its start to 0, and "
             "`origin: X` any other x",
             points.low, points.high, called.low, called.high,
             overlap > 0 ? "nearly all" : "the whole");
    }
}

/* Whether it is a unit of time other than the second, in the singular or the plural. */
static bool is_other_unit(const char *word) {
    const char *const *units =
        NAMES("ps", "ns", "nsec", "nano", "nanosec", "nanosecond", "us", "usec", "\u00b5s",
              "\u03bcs", "\u00b5sec", "\u03bcsec", "micro", "microsec", "microsecond", "ms", "msec",
              "milli", "millisec", "millisecond", "cs", "ks", "m", "mn", "min", "minute", "h", "hr",
              "hour", "d", "day", "jd", "mjd", "wk", "week", "month", "y", "yr", "year");
    char singular[UNIT_SIZE];
    const int length = (int)strlen(word);
    snprintf(singular, sizeof singular, "%.*s", length - (length && strchr("sS", word[length - 1])),
             word);
    return find_name_any_case(units, word) >= 0 || find_name_any_case(units, singular) >= 0;
}

/* Looks among the words after a bracket or a slash, as in "time (hours since launch)". */
static bool find_other_unit(const char *title, char unit[UNIT_SIZE]) {
    static const char between[] = " ,._/[](){}";
    const char *at = strpbrk(title + strspn(title, "#%/ "), UNIT_MARKS);
    while (at && *at) {
        at += strspn(at, between);
        const size_t length = strcspn(at, between);
        snprintf(unit, UNIT_SIZE, "%.*s", (int)length, at);
        if (is_other_unit(unit)) {
            return true;
        }
        at += length;
    }
    return false;
}

/* Units are the user's own, but a log in milliseconds is seldom meant for a run in them. */
static void check_unit(tumble_study *study, const struct curve *curve) {
    char unit[UNIT_SIZE];
    const bool is_other = curve->x_title && !strpbrk(field(curve->node, "x")->text, UNIT_MARKS) &&
                          find_other_unit(curve->x_title, unit);
    for (const struct curve_call *call = curve->calls; call && is_other; call = call->next) {
        if (call->argument->operation == LEAF_COLUMN && call->argument->reads == READS_TIME) {
            warn(&study->reader, curve->node,
                 "x is in %s, and is called with t as it is; scale t in the call, as in "
                 "%s(1000*t) for ms, or if t is in %s too, write x with its unit",
                 unit, curve->node->key, unit);
            return;
        }
    }
}

static void check_precision(tumble_study *study, const struct curve *curve, const double *xs,
                            int count) {
    for (int i = 1; i < count; i++) {
        const double run = xs[i] - xs[i - 1];
        if (fabs((double)(float)xs[i] - (double)(float)xs[i - 1] - run) > run / 4) {
            warn(&study->reader, curve->node,
                 "single precision cannot resolve its points at x = %.15g and %.15g; bring them "
                 "nearer to 0 with `origin`, or take precision: double",
                 xs[i - 1], xs[i]);
            return;
        }
    }
}

void warn_of_misplaced_curves(tumble_study *study) {
    const double *numbers = study->scope.graph->curves;
    const int curves = study->reader.detached ? 0 : study->glossary.curve_count;
    const double *inputs = curves ? extreme_inputs(study) : NULL;
    for (int i = 0; i < curves; i++) {
        const struct curve *curve = &study->glossary.curves[i];
        const double *xs = numbers + (int)numbers[i] + 1;
        const int count = (int)xs[-1];
        if (count > 1 && study->timeline.duration != 0) {
            check_times(study, curve, (struct span){xs[0], xs[count - 1]}, inputs);
        }
        check_unit(study, curve);
        if (study->plan.single && curve->calls) {
            check_precision(study, curve, xs, count);
        }
    }
}
