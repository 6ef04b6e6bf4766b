#include "study/formula.h"

#include <math.h>

#include "base/names.h"

const char *const attitude_names[] = {"roll",  "pitch", "yaw",   "r_1_1", "r_1_2", "r_1_3", "r_2_1",
                                      "r_2_2", "r_2_3", "r_3_1", "r_3_2", "r_3_3", NULL};

/* The entries of |q|² R. They serve for any length of q, which rk4 does not keep. */
#define R11 "(qw^2 + qx^2 - (qy^2 + qz^2))"
#define R21 "2*(qx*qy + qw*qz)"
#define R32 "2*(qy*qz + qw*qx)"
#define R33 "(qw^2 + qz^2 - (qx^2 + qy^2))"
#define OVER_NORM "/(qw^2 + qx^2 + (qy^2 + qz^2))"

/* R = Rz(yaw) Ry(pitch) Rx(roll) */
static const char *const attitude_formulas[] = {"atan2(" R32 ", " R33 ")",
                                                "atan2(2*(qw*qy - qx*qz), sqrt(" R11 "^2 + (" R21
                                                ")^2))",
                                                "atan2(" R21 ", " R11 ")",
                                                R11 OVER_NORM,
                                                "2*(qx*qy - qw*qz)" OVER_NORM,
                                                "2*(qx*qz + qw*qy)" OVER_NORM,
                                                R21 OVER_NORM,
                                                "(qw^2 + qy^2 - (qx^2 + qz^2))" OVER_NORM,
                                                "2*(qy*qz - qw*qx)" OVER_NORM,
                                                "2*(qx*qz - qw*qy)" OVER_NORM,
                                                R32 OVER_NORM,
                                                R33 OVER_NORM};

struct term *attitude_term(const struct scope *scope, const char *name) {
    const int index = scope->attitude_terms ? find_name(attitude_names, name) : -1;
    if (index >= 0 && !scope->attitude_terms[index]) {
        struct scope of_columns = *scope;
        of_columns.inputs = (const char *const[]){NULL};
        of_columns.glossary = NULL;
        const struct node text = {NODE_SCALAR, attitude_formulas[index]};
        scope->attitude_terms[index] = formula_parse(scope->graph->reader, &text, &of_columns).term;
    }
    return index < 0 ? NULL : scope->attitude_terms[index];
}

bool all_constant(const struct formula *formulas, int count) {
    for (int i = 0; i < count; i++) {
        if (!is_constant(&formulas[i])) {
            return false;
        }
    }
    return true;
}

double formula_value(const struct formula *formula, const double *inputs) {
    double value = formula->value;
    if (!is_constant(formula)) {
        program_run(formula->program, inputs, NULL, &value);
    }
    return value;
}

bool formula_values(const struct formula *formulas, int count, const double *inputs,
                    double *values) {
    bool finite = true;
    for (int i = 0; i < count; i++) {
        values[i] = formula_value(&formulas[i], inputs);
        finite = finite && isfinite(values[i]);
    }
    return finite;
}
