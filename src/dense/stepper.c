#include "dense/stepper.h"

int scratch_stacks(const struct plan *plan) {
    return plan->method == METHOD_polar ? 10 + 6 * plan->tableau.stages : 8;
}

void begin_solve(struct stepper *s) {
    run_task(s, (struct task){.kind = TASK_ENTER});
    s->level++;
}

bool solve_goes_on(struct stepper *s, int *rounds_left) {
    struct dense *d = s->dense;
    int unfinished = 0;
    d->ops->upload(d, s->unfinished, &unfinished, sizeof unfinished);
    run_task(s, (struct task){.kind = TASK_JUDGE});
    d->ops->download(d, &unfinished, s->unfinished, sizeof unfinished);
    if (unfinished && d->status == TUMBLE_OK && --*rounds_left > 0) {
        return true;
    }
    if (unfinished) {
        run_task(s, (struct task){.kind = TASK_ABANDON});
    }
    s->level--;
    return false;
}

/* One Newton step towards the group, often enough that rounding never adds up. */
static void keep_orthogonal(const struct stepper *s, double *r) {
    multiply(s, scratch(s, 0), 1, r, r, TN, 0);
    BLEND(s, scratch(s, 0), .alpha = -0.5, .a = scratch(s, 0), .gamma = 0.5);
    multiply(s, scratch(s, 1), 1, r, scratch(s, 0), NN, 0);
    BLEND(s, r, .alpha = 1, .a = r, .beta = 1, .b = scratch(s, 1));
}

void dense_step(struct stepper *s, double h, long long k) {
    double *g = scratch(s, 0);
    double *turned = scratch(s, 1);
    double *change = scratch(s, 2);
    double *const *stacks = s->stacks;
    const int method = s->plan->method;
    (method == METHOD_polar    ? polar_turn
     : method == METHOD_verlet ? verlet_turn
                               : moser_veselov_turn)(s, h, g);

    /* Fᵀ L F = L + (L g + gᵀ L F), where the bracket is skew. */
    multiply(s, change, 1, stacks[STACK_L], g, NN, 0);
    BLEND(s, turned, .alpha = 1, .a = change, .beta = 1, .b = stacks[STACK_L]);
    multiply(s, change, 1, g, turned, TN, 1);
    add_skew(s, turned, NULL, 1, change);
    BLEND(s, stacks[STACK_NEXT_L], .alpha = 1, .a = turned, .beta = 1, .b = stacks[STACK_L]);
    multiply(s, change, 1, stacks[STACK_R], g, NN, 0);
    BLEND(s, stacks[STACK_NEXT_R], .alpha = 1, .a = change, .beta = 1, .b = stacks[STACK_R]);
    if (k % 16 == 15) {
        keep_orthogonal(s, stacks[STACK_NEXT_R]);
    }
    run_task(s, (struct task){
                    .kind = TASK_SCREEN, .a = stacks[STACK_NEXT_R], .b = stacks[STACK_NEXT_L]});
}

void dense_commit(struct stepper *s) {
    BLEND(s, s->stacks[STACK_R], .alpha = 1, .a = s->stacks[STACK_NEXT_R]);
    BLEND(s, s->stacks[STACK_L], .alpha = 1, .a = s->stacks[STACK_NEXT_L]);
    run_task(s, (struct task){.kind = TASK_COUNT});
}

void dense_try_step(struct stepper *s, double h) {
    struct stepper second = *s;
    for (int i = 0; i < 2; i++) {
        second.stacks[STACK_R + i] = s->stacks[STACK_NEXT_R + i];
        second.stacks[STACK_NEXT_R + i] = s->stacks[STACK_HALVES_R + i];
    }
    dense_step(s, h / 2, 0);
    dense_step(&second, h / 2, 0);
    dense_step(s, h, 0);
}
