#include "orbits/system.h"

#include <stdlib.h>
#include <xxhash.h>

bool program_reads(const struct program *program, enum operation leaf, int first, int count) {
    for (int i = 0; i < program->length; i++) {
        const struct instruction *at = &program->code[i];
        if (at->operation == (int)leaf && at->operands[0] >= first &&
            at->operands[0] < first + count) {
            return true;
        }
    }
    return false;
}

static bool only_watches(int id) { return id == PROGRAM_STOPS || id >= PROGRAM_GAUGES; }

static void mark_parameters(const struct program *program, bool mark, bool *parameters) {
    for (int i = 0; i < program->length; i++) {
        if (program->code[i].operation == LEAF_OWN) {
            parameters[program->code[i].operands[0]] = mark;
        }
    }
}

bool *mark_system_numbers(const struct plan *plan) {
    const int count = START_PARAMETERS + plan->parameters;
    bool *marked = calloc((size_t)count, sizeof *marked);
    if (!marked) {
        return NULL;
    }
    bool *parameters = marked + START_PARAMETERS;
    for (int i = 0; i < count; i++) {
        marked[i] = i < BODY_NUMBERS || i >= START_PARAMETERS;
    }
    for (int i = 0; i < plan->user_states; i++) {
        parameters[plan->user_at[i] + USER_INITIAL] = false;
    }
    for (int i = 0; i < plan->gauges; i++) {
        parameters[plan->gauges_at + i] = false;
    }
    /* A force may share a parameter with a stop or a measure, so the forces have the last word. */
    for (int id = 0; id < PROGRAM_START; id++) {
        if (only_watches(id)) {
            mark_parameters(&plan->programs[id], false, parameters);
        }
    }
    for (int id = 0; id < PROGRAM_START; id++) {
        if (!only_watches(id)) {
            mark_parameters(&plan->programs[id], true, parameters);
        }
    }
    return marked;
}

uint64_t hash_of_system(const struct plan *plan, const bool *marked, const double *numbers) {
    uint64_t hash = 0;
    for (int i = 0; i < START_PARAMETERS + plan->parameters; i++) {
        const double number = numbers[i] + 0.0; /* which makes the two zeros one */
        hash = marked[i] ? XXH3_64bits_withSeed(&number, sizeof number, hash) : hash;
    }
    return hash;
}
