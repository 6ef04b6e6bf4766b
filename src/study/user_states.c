/* The keys `states` and `noise`. */
#include <math.h>
#include <string.h>
#include <xxhash.h>

#include "study/fields.h"
#include "study/limits.h"
#include "study/written.h"

static void list_states(tumble_study *study, const struct node *map, const struct key *keys) {
    struct reader *r = &study->reader;
    if (map && study->plan.dimension) {
        reject(r, map,
               "belongs to a body or a vehicle; a body-n takes no force that could read it");
    }
    if (map && map->kind != NODE_MAP) {
        reject(r, map, "must be a map from names to maps, such as {name: {%s: ...}}", keys->name);
    }
    EACH_CHILD(node, map) {
        read_new_name(r, node, node->key);
        if (node->kind == NODE_NULL) {
            continue;
        }
        check_map(r, node, keys);
        if (study->plan.user_states == MAX_USER_STATES) {
            reject(r, node, "the study is over the limit of %d states and noises together",
                   MAX_USER_STATES);
        }
        study->user_nodes[study->plan.user_states++] = node;
    }
}

void list_user_states(tumble_study *study, const struct node *root) {
    list_states(study, field(root, "states"), state_keys);
    study->plan.first_noise = study->plan.user_states;
    list_states(study, field(root, "noise"), noise_keys);
}

int tick_spanned_by(const tumble_study *study, double step) {
    for (int i = 0; i < study->plan.tick_rates; i++) {
        double rest = 1;
        if (study->ticks.every[i] / step <= (double)MAX_STEPS) {
            steps_before(step, study->ticks.every[i], &rest);
        }
        if (rest != 0) {
            return i;
        }
    }
    return -1;
}

void count_tick_steps(tumble_study *study) {
    for (int i = 0; i < study->plan.tick_rates; i++) {
        const double steps = round(study->ticks.every[i] / fabs(study->timeline.step));
        study->ticks.steps[i] = study->plan.method == METHOD_adaptive ? 1 : (long long)steps;
    }
}

/* A fixed step must divide the interval, and the kernel's numbers must count its ticks. */
static void check_interval(tumble_study *study, const struct node *node, double every) {
    struct reader *r = &study->reader;
    const bool adapts = study->plan.method == METHOD_adaptive;
    const double step = fabs(study->timeline.step);
    if (!adapts && tick_spanned_by(study, step) >= 0) {
        reject(r, node,
               "no step may span a tick, so integrator.step must divide this interval, and %g does "
               "not divide %g; take a step of %.15g, or a tolerance",
               step, every, every / ceil(every / step));
    }
    if (adapts && every <= study->limits.shortest) {
        reject(r, node, "is not above integrator.min_step, which is %g; lower that",
               study->limits.shortest);
    }
    const double most = study->plan.single ? (adapts ? 1e5 : 1e7) : 1e13;
    if (fabs(study->timeline.duration) / every > most) {
        reject(r, node, "the run is over the limit of %g ticks%s", most,
               study->plan.single ? " in single precision; take `precision: double`" : "");
    }
}

/* Returns the number of the interval, from 1. */
static int read_tick_rate(tumble_study *study, const struct node *node) {
    const double every = read_interval(study, node);
    for (int i = 0; i < study->plan.tick_rates; i++) {
        if (study->ticks.every[i] == every) {
            return i + 1;
        }
    }
    if (study->plan.tick_rates == MAX_TICK_RATES) {
        reject(&study->reader, node, "the study is over the limit of %d different intervals",
               MAX_TICK_RATES);
    }
    study->ticks.numerator[study->plan.tick_rates] = as_written(every).numerator;
    study->ticks.denominator[study->plan.tick_rates] = as_written(every).denominator;
    study->ticks.every[study->plan.tick_rates++] = every;
    check_interval(study, node, every);
    return study->plan.tick_rates;
}

static struct formula read_number_or_zero(tumble_study *study, const struct node *node) {
    return node ? formula_parse(&study->reader, node, &study->scope)
                : constant_formula(study->scope.graph, 0);
}

static void read_state(tumble_study *study, int i) {
    struct reader *r = &study->reader;
    const struct node *node = study->user_nodes[i];
    *add_parameters(study, 1) = read_number_or_zero(study, field(node, "initial"));
    one_of(r, node, KEYS("rate", "every"));
    const int kind = one_of(r, node, KEYS("rate", "update"));
    if (kind < 0) {
        reject(r, node, "needs a `rate`, or an `update` and its interval `every`");
    }
    if (kind == 0) {
        study->written->rates[i] = read_step_formula(study, field(node, "rate"), false);
    } else {
        study->plan.tick_rate[i] = read_tick_rate(study, required(r, node, "every"));
        study->written->updates[i] = read_step_formula(study, field(node, "update"), false);
    }
}

static struct term *read_amount(tumble_study *study, const struct node *node, int parameter) {
    const struct formula amount = study->parameters[parameter] = read_number_or_zero(study, node);
    study->rules[parameter] = (struct rule){node ? node->key : NULL, NOT_NEGATIVE};
    if (broken_rule(&study->rules[parameter], amount.value)) {
        reject(&study->reader, node, "%s", broken_rule(&study->rules[parameter], amount.value));
    }
    return amount.term;
}

/* With x the interval over the correlation time, the memory is exp(-x). The gain keeps the spread,
 * so it is std √(1 - memory²), which tanh gives with all its digits. */
static void read_noise(tumble_study *study, int i) {
    struct reader *r = &study->reader;
    struct graph *graph = study->scope.graph;
    const struct node *node = study->user_nodes[i];
    const int at = study->plan.user_at[i];
    const int rate = study->plan.tick_rate[i] = read_tick_rate(study, required(r, node, "every"));
    struct formula *numbers = add_parameters(study, NOISE_PARAMETERS);
    numbers[USER_INITIAL] = read_number_or_zero(study, field(node, "mean"));
    struct term *spread = read_amount(study, required(r, node, "std"), at + NOISE_SPREAD);
    struct term *time = read_amount(study, field(node, "correlation_time"), at + NOISE_TIME);
    struct term *x = BINARY(graph, divide, number_term(graph, study->ticks.every[rate - 1]),
                            UNARY(graph, abs, time));
    struct term *tanh_x = UNARY(graph, tanh, x);
    struct term *share = BINARY(graph, divide, BINARY(graph, add, tanh_x, tanh_x),
                                BINARY(graph, add, number_term(graph, 1), tanh_x));
    numbers[NOISE_MEMORY].term = UNARY(graph, exp, UNARY(graph, negate, x));
    numbers[NOISE_GAIN].term = BINARY(graph, multiply, spread, UNARY(graph, sqrt, share));
    study->ticks.noise_keys[i] = XXH64(node->key, strlen(node->key), study->ensemble.seed);
}

void read_user_states(tumble_study *study) {
    for (int i = 0; i < study->plan.user_states; i++) {
        study->plan.user_at[i] = study->plan.parameters;
        (i < study->plan.first_noise ? read_state : read_noise)(study, i);
    }
    count_tick_steps(study);
}
