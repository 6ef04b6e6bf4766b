/* The variational polar decomposition method (Shen, Tran and Leok, 2022, equation 24), in the axes
 * of g_k. With no force nothing in it depends on g_k, and it is their reduced form, equation 25.
 *
 * The stage rotations U_i and the step's rotation F are the polar factors of
 *
 *     A_i = I + h Σ a_ij U_j ŵ_j          A = I + h Σ b_j U_j ŵ_j,
 *
 * which is to say that P_i = U_iᵀ A_i and P = Fᵀ A are symmetric. Multipliers σ_i and λ for those
 * conditions stand for the paper's nested adjoint solves. With K(P) = (tr P - P)/2:
 *
 *     Y_j = U_jᵀ (Σ a_ij U_i σ̂_i + b_j F λ̂)          b_j l_j = vee(Y_j)
 *     K(P_j) σ_j = -h vee(Y_j ŵ_j) - h b_j τ_j         K(P) λ = Fᵀ (l_k + h Σ b_j U_j τ_j) =
 * l_(k+1)
 *
 * P and K(P) are I but for terms in h², so one sweep corrects every unknown by its residual. */
#ifndef TUMBLE_KERNELS_METHODS_POLAR_H
#define TUMBLE_KERNELS_METHODS_POLAR_H

#include "math/matrix.h"
#include "methods/stages.h"

/* The stages, and after them the end of the step. */
typedef struct {
    quat turn;
    mat3 u, p;       /* U and P */
    vec3 multiplier; /* σ or λ */
    vec3 w, torque;
} polar_node;

INLINE const double *polar_weights(model m, int i) {
    return i < TABLEAU(m)->stages ? TABLEAU(m)->a[i] : TABLEAU(m)->b;
}

/* Moves a node's multiplier towards the solution of K(P) σ = wanted. */
INLINE vec3 polar_relaxed(const polar_node *node, vec3 wanted) {
    const real trace = node->p.x.x + node->p.y.y + node->p.z.z;
    const vec3 rest = add_scaled(wanted, K(0.5), transposed_times(node->p, node->multiplier));
    return add_scaled(rest, madd(K(-0.5), trace, K(1)), node->multiplier);
}

/* Turns each node towards its polar factor. Returns the sum of the squared angles. */
INLINE real polar_turn_nodes(model m, real h, polar_node *nodes) {
    mat3 rates[MAX_STAGES];
    real angles = K(0);
    EACH_STAGE(m, j) {
        rates[j] = times_hat(nodes[j].u, scale(h, nodes[j].w));
    }
    UNROLL for (int i = 0; i <= TABLEAU(m)->stages; i++) {
        mat3 a = scalar_matrix(K(1));
        EACH_STAGE(m, j) {
            if (polar_weights(m, i)[j] != 0) {
                a = add_scaled_matrix(a, K(polar_weights(m, i)[j]), rates[j]);
            }
        }
        nodes[i].p = transposed_product(nodes[i].u, a);
        const vec3 angle = vee(nodes[i].p);
        nodes[i].turn = normalise(
            add_scaled_quaternion(nodes[i].turn, K(0.5), times_vector(nodes[i].turn, angle)));
        nodes[i].u = rotation_matrix(nodes[i].turn);
        angles += dot(angle, angle);
    }
    return angles;
}

/* Updates σ_j, w_j and τ_j, given U σ̂ of every node. Returns the squared change of w_j. */
INLINE real polar_update_stage(model m, state s, real h, int j, const mat3 *pulls,
                               polar_node *node) {
    mat3 sum = pulls[TABLEAU(m)->stages];
    EACH_STAGE(m, i) {
        if (TABLEAU(m)->adjoint[j][i] != 0) {
            sum = add_scaled_matrix(sum, K(TABLEAU(m)->a[i][j] / TABLEAU(m)->b[j]), pulls[i]);
        }
    }
    const mat3 y = transposed_product(node->u, sum); /* Y_j / b_j */
    s.mu.angular = vee(y);
    const vec3 w = velocity(m, s.mu).angular;
    if (PLAN(m)->force_count > 0) {
        s.q = product(s.q, node->turn);
        node->torque = wrench(m, s, stage_time(m, j, h), ALL_FORCES).angular;
    }
    node->multiplier = polar_relaxed(
        node, scale(K(-TABLEAU(m)->b[j]) * h, add(vee(times_hat(y, w)), node->torque)));
    const vec3 change = sub(w, node->w);
    node->w = w;
    return dot(change, change);
}

/* l_k + h Σ b_j U_j τ_j */
INLINE vec3 polar_total(model m, state s, real h, const polar_node *nodes) {
    vec3 total = s.mu.angular;
    EACH_STAGE(m, j) {
        if (PLAN(m)->force_count > 0) {
            total =
                add_scaled(total, K(TABLEAU(m)->b[j]) * h, rotate(nodes[j].turn, nodes[j].torque));
        }
    }
    return total;
}

INLINE outcome polar_step(model m, state s, real h, mask live) {
    polar_node nodes[MAX_STAGES + 1];
    const polar_node fresh = {
        quaternion(K(1), zero_vector()), scalar_matrix(K(1)), scalar_matrix(K(1)), zero_vector(),
        velocity(m, s.mu).angular,       zero_vector()};
    EACH_STAGE(m, i) {
        nodes[i] = fresh;
    }
    polar_node *end = &nodes[TABLEAU(m)->stages];
    *end = fresh;
    end->multiplier = s.mu.angular;

    quat turn = end->turn;
    vec3 total = s.mu.angular;
    solver solve = start_solve(m, h, live);
    /* A lane that is done goes on changing; only `turn` and `total` are kept. */
    while (unfinished(solve)) {
        real change = polar_turn_nodes(m, h, nodes) / madd(h, h, K(BY_PRECISION(1e-300, 1e-36)));
        end->multiplier = polar_relaxed(end, transposed_times(end->u, total));
        mat3 pulls[MAX_STAGES + 1];
        EACH_STAGE(m, i) {
            pulls[i] = times_hat(nodes[i].u, nodes[i].multiplier);
        }
        pulls[TABLEAU(m)->stages] = times_hat(end->u, end->multiplier);
        real size = K(0);
        EACH_STAGE(m, j) {
            change += polar_update_stage(m, s, h, j, pulls, &nodes[j]);
            size += dot(nodes[j].w, nodes[j].w);
        }
        const vec3 next = polar_total(m, s, h, nodes);
        change += momentum_norm(m, solve, make_screw(m, zero_vector(), sub(next, total)));
        turn = choose_quaternion(solve.active, end->turn, turn);
        total = choose_vector(solve.active, next, total);
        solve = judged(m, solve, change, size);
    }
    s.mu.angular = total;
    return make_outcome(on_group(turned(m, s, turn)), solve.active);
}

#endif
