/* Advances the caller's own states, with no file: three spins of one free body. */
#include <stdio.h>
#include <tumble/tumble.h>

static const char text[] = "model: body\n"
                           "body: {inertia: [1, 1, 2]}\n"
                           "initial: {}\n"
                           "ensemble: {members: 3}\n"
                           "integrator: {method: splitting, step: 0.01, duration: 2}\n";

int main(void) {
    /* qw qx qy qz, lx ly lz */
    double states[] = {1, 0, 0, 0, 1, 0, 1, 1, 0, 0, 0, 1, 0, 2, 1, 0, 0, 0, 1, 0, 3};
    int statuses[3];
    tumble_study *study = NULL;
    if (tumble_study_parse(text, "spins", NULL, &study) != TUMBLE_OK ||
        tumble_advance(study, NULL, 3, states, statuses) != TUMBLE_OK) {
        fprintf(stderr, "%s\n", tumble_error());
        tumble_study_free(study);
        return 1;
    }
    for (size_t i = 0; i < 3; i++) {
        const double *l = states + i * tumble_study_state_size(study) + 4;
        printf("%s l = %.6f %.6f %.6f\n", statuses[i] == TUMBLE_MEMBER_OK ? "ok" : "failed", l[0],
               l[1], l[2]);
    }
    tumble_study_free(study);
    return 0;
}
