#include "study/designs.h"

/* A table's rows count as draws that the user has made, and so does a formula of `member`. */
int64_t count_designs(const tumble_study *study) {
    const struct ensemble *ensemble = &study->ensemble;
    bool has_draws = ensemble->dimensions > 0 ||
                     study->plan.user_states > study->plan.first_noise || study->scope.used[0];
    int64_t points = 1;
    for (const struct input *input = ensemble->inputs; input < ensemble->inputs + ensemble->count;
         input++) {
        points *= input->kind == INPUT_GRID ? input->count : 1;
        has_draws = has_draws || input->kind == INPUT_COLUMN;
    }
    return has_draws && ensemble->members > points ? points : 1;
}
