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
#include "methods/stiff.h"

/* The stages, and after them the end of the step. */
typedef struct {
    quat turn;
    mat3 u, p;       /* U and P */
    vec3 multiplier; /* σ or λ */
    vec3 l, w;
    vec3 gyroscopic; /* vee(Y ŵ) / b */
    vec3 torque;     /* U τ */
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
        const mat3 p = transposed_product(nodes[i].u, a);
        const vec3 angle = vee(p);
        nodes[i].p = symmetric_part(p); /* as the turn will leave it */
        nodes[i].turn = renormalise(
            add_scaled_quaternion(nodes[i].turn, K(0.5), times_vector(nodes[i].turn, angle)));
        nodes[i].u = rotation_matrix(nodes[i].turn);
        angles += squared_parts(angle);
    }
    return angles;
}

/* Updates every τ_j and σ_j, and returns l_k + h Σ b_j U_j τ_j. */
INLINE vec3 polar_push_stages(model m, state s, real h, polar_node *nodes) {
    vec3 total = s.mu.angular;
    EACH_STAGE(m, j) {
        polar_node *node = &nodes[j];
        const real weight = K(TABLEAU(m)->b[j]) * h;
        vec3 push = node->gyroscopic;
        if (PLAN(m)->force_count > 0) {
            const state at = {product(s.q, node->turn), s.x, make_screw(m, s.mu.linear, node->l),
                              s.user};
            const vec3 torque = wrench(m, at, stage_time(m, j, h), ALL_FORCES).angular;
            node->torque = matrix_product(node->u, torque);
            total = add_scaled(total, weight, node->torque);
            push = add(push, torque);
        }
        node->multiplier = polar_relaxed(node, scale(-weight, push));
    }
    return total;
}

/* Y_j / b_j, given U σ̂ of every node. */
INLINE mat3 polar_pull(model m, int j, real h, const mat3 *pulls, const polar_node *nodes) {
    mat3 sum = pulls[TABLEAU(m)->stages];
    EACH_STAGE(m, i) {
        if (TABLEAU(m)->adjoint[j][i] != 0) {
            sum = add_scaled_matrix(sum, K(TABLEAU(m)->a[i][j] / TABLEAU(m)->b[j]), pulls[i]);
        }
    }
    mat3 y = transposed_product(nodes[j].u, sum);
    if (!changes_weights(m)) {
        return y;
    }
    EACH_STAGE(m, i) {
        y = add_scaled_matrix(
            y, K(weight_change(m, j, i)) * h,
            times_hat(scalar_matrix(K(1)), transposed_times(nodes[j].u, nodes[i].torque)));
    }
    return y;
}

/* Gives a stage the momentum l. Returns the squared change of w_j. */
INLINE real polar_update_stage(model m, mat3 y, vec3 l, polar_node *node) {
    node->l = l;
    const vec3 w = velocity(m, make_screw(m, zero_vector(), node->l)).angular;
    const vec3 change = sub(w, node->w);
    node->w = w;
    node->gyroscopic = vee(times_hat(y, w));
    return squared_parts(change);
}

/* A node that lies `elapsed` into the step, if the body went on turning as it does. */
INLINE polar_node polar_predicted(model m, state s, real elapsed) {
    polar_node node;
    node.l = node.multiplier = s.mu.angular;
    node.w = velocity(m, s.mu).angular;
    node.gyroscopic = scale(K(0.5), cross(node.l, node.w));
    node.turn = normalise(quaternion(K(1), scale(K(0.5) * elapsed, node.w)));
    node.u = rotation_matrix(node.turn);
    node.p = scalar_matrix(K(1));
    node.torque = zero_vector();
    return node;
}

/* From a momentum for each stage. */
INLINE void polar_predict(model m, state s, real h, const screw *momenta, polar_node *nodes) {
    EACH_STAGE(m, i) {
        s.mu = momenta[i];
        nodes[i] = polar_predicted(m, s, stage_time(m, i, h));
        nodes[i].multiplier = zero_vector();
    }
    nodes[TABLEAU(m)->stages] = polar_predicted(m, s, h);
}

INLINE stepped polar_step(model m, state s, real h, mask live) {
    polar_node nodes[MAX_STAGES + 1];
    polar_node *end = &nodes[TABLEAU(m)->stages];
    screw momenta[MAX_STAGES];
    drag_system system;
    EACH_STAGE(m, i) {
        momenta[i] = s.mu;
    }
    solver solve = start_solve(m, h, live);
    if (IS_STIFF(m)) {
        start_newton(m, solve, &system, s, K(0), h, steady_push(m, s), momenta);
    }
    polar_predict(m, s, h, momenta, nodes);

    quat turn = end->turn;
    vec3 total = s.mu.angular;
    /* A lane that is done goes on changing; only `turn` and `total` are kept. */
    while (unfinished(solve)) {
        const vec3 next = polar_push_stages(m, s, h, nodes);
        end->multiplier = polar_relaxed(end, transposed_times(end->u, next));
        mat3 pulls[MAX_STAGES + 1];
        UNROLL for (int i = 0; i <= TABLEAU(m)->stages; i++) {
            pulls[i] = times_hat(nodes[i].u, nodes[i].multiplier);
        }
        /* Stiff drag magnifies the roundings in that sum, which the stages then settle alone. */
        const vec3 shift = IS_STIFF(m) ? zero_vector() : sub(next, total);
        real change = momentum_norm(m, solve, make_screw(m, zero_vector(), shift));
        real size = K(0);
        mat3 y[MAX_STAGES];
        screw old[MAX_STAGES];
        EACH_STAGE(m, j) {
            y[j] = polar_pull(m, j, h, pulls, nodes);
            old[j] = make_screw(m, zero_vector(), nodes[j].l);
            momenta[j] = make_screw(m, zero_vector(), vee(y[j]));
        }
        if (IS_STIFF(m)) {
            newton_correction(m, &system, solve, old, old, momenta);
        }
        EACH_STAGE(m, j) {
            change += polar_update_stage(m, y[j], momenta[j].angular, &nodes[j]);
            size += squared_parts(nodes[j].w);
        }
        change += polar_turn_nodes(m, h, nodes) / madd(h, h, K(BY_PRECISION(1e-300, 1e-36)));
        turn = choose_quaternion(solve.active, end->turn, turn);
        total = choose_vector(solve.active, next, total);
        solve = judged(m, solve, change, size);
    }
    s.mu.angular = total;
    return make_stepped(on_group(turned(m, s, turn)), unsolved(solve));
}

#endif
