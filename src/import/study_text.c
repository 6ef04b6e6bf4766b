/* The study of a model, whose links are lumped into one rigid body. */
#include <math.h>
#include <string.h>

#include "base/file.h"
#include "base/number.h"
#include "import/model.h"
#include "study/initial.h"

/* Without the last digits that rounding has put on a short number. */
static number_text short_text(double value) {
    number_text text;
    snprintf(text.text, sizeof text.text, "%.12g", value + 0);
    if (fabs(read_number(text.text, NULL) - value) <= 2e-15 * fabs(value)) {
        return text;
    }
    snprintf(text.text, sizeof text.text, "%.16g", value);
    return read_number(text.text, NULL) == value ? text : exact_text(value);
}

static double largest_of(const double *numbers, int count) {
    double largest = 0;
    for (int i = 0; i < count; i++) {
        largest = fmax(largest, fabs(numbers[i]));
    }
    return largest;
}

/* A turn by a right angle leaves rounding errors where there should be zeros. */
static void clear_roundings(double *numbers, int count, double size) {
    for (int i = 0; i < count; i++) {
        numbers[i] = fabs(numbers[i]) < 2e-15 * size ? 0 : numbers[i];
    }
}

static void add_list(struct text *study, const double *numbers, int count, int stride) {
    for (int i = 0; i < count; i++) {
        text_printf(study, "%s%s", i ? ", " : "[", short_text(numbers[(ptrdiff_t)i * stride]).text);
    }
    text_printf(study, "]");
}

static void add_vector(struct text *study, const char *before, const double vector[3],
                       const char *after) {
    double numbers[3] = {vector[0], vector[1], vector[2]};
    clear_roundings(numbers, 3, largest_of(numbers, 3));
    text_printf(study, "%s", before);
    add_list(study, numbers, 3, 1);
    text_printf(study, "%s", after);
}

/* A symmetric one, as its diagonal if that is all. */
static void add_matrix(struct text *study, const char *key, double *matrix, int n) {
    bool is_diagonal = true;
    clear_roundings(matrix, n * n, largest_of(matrix, n * n));
    for (int i = 0; i < n * n; i++) {
        matrix[i] = matrix[i / n > i % n ? i % n * n + i / n : i];
        is_diagonal = is_diagonal && (i / n == i % n || matrix[i] == 0);
    }
    text_printf(study, "  %s:", key);
    for (int row = 0; row < (is_diagonal ? 1 : n); row++) {
        text_printf(study, is_diagonal ? " " : "\n    - ");
        add_list(study, matrix + (ptrdiff_t)row * n, n, is_diagonal ? n + 1 : 1);
    }
    text_printf(study, "\n");
}

/* In a comment, which no character of it may end. */
static void add_name(struct text *study, const char *name) {
    for (int i = 0; name[i] && i < 80; i++) {
        text_add(study, name[i] >= ' ' && name[i] <= '~' ? name + i : "?", 1);
    }
}

/* ---- Drag ---- */

static const char *const BODY_SPEEDS[] = {"vx", "vy", "vz", "wx", "wy", "wz"};

/* Adds "+ k*factor" to a sum that began at `start`. */
static void add_term(struct text *study, size_t start, double k, const char *factor) {
    if (k != 0) {
        const char *sign = study->size == start ? (k < 0 ? "-" : "") : k < 0 ? " - " : " + ";
        text_printf(study, "%s%s%s%s", sign, fabs(k) == 1 ? "" : short_text(fabs(k)).text,
                    fabs(k) == 1 ? "" : "*", factor);
    }
}

static void end_sum(struct text *study, size_t start) {
    text_printf(study, study->size == start ? "0\n" : "\n");
}

static void add_drag_on_axis(struct text *study, const struct drag *drag, int i,
                             const char *const *speeds) {
    const size_t start = study->size;
    for (int j = 0; j < 6; j++) {
        add_term(study, start, drag->linear[i][j], speeds[j]);
        for (int k = 0; k < 6; k++) {
            add_term(study, start, drag->square[i][j][k],
                     make_path("%s*%s", speeds[j], speeds[k]).text);
            add_term(study, start, drag->absolute[i][j][k],
                     make_path("%s*abs(%s)", speeds[j], speeds[k]).text);
        }
    }
    end_sum(study, start);
}

/* Returns whether the link has a frame of its own. */
static bool map_of(const struct drag *drag, double map[36]) {
    bool differs = false;
    velocity_map(drag->pose, map);
    clear_roundings(map, 36, 1);
    for (int i = 0; i < 36; i++) {
        differs = differs || map[i] != (i % 7 == 0);
    }
    return differs;
}

/* Takes the plain losses out of the terms, since the force `damping` is the faster under a
 * tolerance. */
static void add_damping(struct text *forces, struct drag *drag) {
    double losses[2][6];
    for (int i = 0; i < 6; i++) {
        drag->linear[i][i] += losses[0][i] = fmax(-drag->linear[i][i], 0);
        drag->absolute[i][i][i] += losses[1][i] = fmax(-drag->absolute[i][i][i], 0);
    }
    for (int kind = 0, written = 0; kind < 2; kind++) {
        if (largest_of(losses[kind], 6) > 0) {
            text_printf(forces, "%s    %s: ", written++ ? "" : "  - type: damping\n",
                        kind ? "quadratic" : "linear");
            add_list(forces, losses[kind], 6, 1);
            text_printf(forces, "\n");
        }
    }
}

/* Row or column `line` of the map, times six names. */
static void add_combination(struct text *study, const double *line, int stride,
                            const char *const *names) {
    const size_t start = study->size;
    for (int j = 0; j < 6; j++) {
        add_term(study, start, line[(ptrdiff_t)j * stride], names[j]);
    }
    end_sum(study, start);
}

/* For a link with a frame of its own, u_1 to r_1 are its velocities, and X_1 to N_1 its wrench. */
static void add_drag(struct text *define, struct text *forces, struct drag drag, int number) {
    double map[36];
    char texts[12][16];
    const char *names[12];
    const bool is_apart = map_of(&drag, map);
    if (!is_apart) {
        add_damping(forces, &drag);
    }
    if (!has_terms(&drag)) {
        return;
    }
    for (int i = 0; i < 12 && is_apart; i++) {
        snprintf(texts[i], sizeof texts[i], "%c_%d", "uvwpqrXYZKMN"[i], number);
        names[i] = texts[i];
    }
    for (int i = 0; i < 6 && is_apart; i++) {
        bool is_read = false;
        for (int j = 0; j < 36; j++) {
            is_read = is_read || drag.linear[j / 6][i] != 0 || drag.square[j / 6][i][j % 6] != 0 ||
                      drag.square[j / 6][j % 6][i] != 0 || drag.absolute[j / 6][i][j % 6] != 0 ||
                      drag.absolute[j / 6][j % 6][i] != 0;
        }
        if (is_read) {
            text_printf(define, "  %s: ", names[i]);
            add_combination(define, map + (ptrdiff_t)6 * i, 1, BODY_SPEEDS);
        }
    }
    text_printf(forces, "  - type: formula\n");
    for (int i = 0; i < 6; i++) {
        text_printf(forces, "%s      - ", i == 0 ? "    force:\n" : i == 3 ? "    torque:\n" : "");
        if (is_apart) {
            text_printf(define, "  %s: ", names[6 + i]);
            add_drag_on_axis(define, &drag, i, names);
            add_combination(forces, map + i, 6, names + 6);
        } else {
            add_drag_on_axis(forces, &drag, i, BODY_SPEEDS);
        }
    }
}

/* ---- The whole ---- */

static void add_weights(const struct model_file *model, struct text *forces) {
    const struct link_totals totals = totals_of(model);
    const struct solid water = totals.water;
    const struct solid weightless = totals.weightless;
    add_vector(forces, "  - {type: gravity, acceleration: ", model->gravity, "}\n");
    if (weightless.amount > 0) {
        const double *g = model->gravity;
        const double m = -weightless.amount;
        add_vector(forces,
                   "  - {type: point_force, force: ", (double[]){m * g[0], m * g[1], m * g[2]}, "");
        add_vector(forces, ", at: ", weightless.centre, "} # for the links without gravity\n");
    }
    if (water.amount > 0) {
        text_printf(forces, "  - {type: buoyancy, displaced_mass: %s",
                    short_text(water.amount).text);
        add_vector(forces, ", at: ", water.centre, "}");
        text_printf(forces, " # at %s kg/m^3\n", short_text(model->density).text);
    }
}

static void add_body(const struct model_file *model, struct text *study) {
    struct solid mass = totals_of(model).mass;
    double added[36];
    memcpy(added, model->added_mass, sizeof added);
    for (const struct link *link = model->links; link; link = link->next) {
        add_moved_mass(link->pose, link->added_mass, added);
    }
    text_printf(study, "model: vehicle\nbody:\n  mass: %s\n", short_text(mass.amount).text);
    clear_roundings(mass.centre, 3, sqrt(largest_of(mass.inertia, 9) / mass.amount));
    if (largest_of(mass.centre, 3) > 0) {
        add_vector(study, "  center_of_mass: ", mass.centre, "\n");
    }
    add_matrix(study, "inertia", mass.inertia, 3);
    if (largest_of(added, 36) > 0) {
        add_matrix(study, "added_mass", added, 6);
    }
}

/* At rest in the world, as Gazebo starts it. */
static void add_initial(const struct model_file *model, struct text *study) {
    double q[4];
    attitude_quaternion(ATTITUDE_MATRIX, model->start.rotation, q);
    clear_roundings(q, 4, 1);
    add_vector(study, "initial:\n  position: ", model->start.origin, "\n");
    if (largest_of(q + 1, 3) > 0) {
        text_printf(study, "  quaternion_wxyz: ");
        add_list(study, q, 4, 1);
        text_printf(study, "\n");
    }
    if (largest_of(model->current, 3) > 0) {
        struct pose flow = model->start;
        memcpy(flow.origin, model->current, sizeof flow.origin);
        add_vector(study, "  velocity: ", pose_inverse(flow).origin,
                   " # through the water, so at rest in the world\n");
    }
}

void write_study(struct model_file *model, struct text *study) {
    struct text define = {0};
    struct text forces = {0};
    if (largest_of(model->gravity, 3) > 0) {
        add_weights(model, &forces);
    }
    for (int i = 0; i < model->drag_count; i++) {
        add_drag(&define, &forces, model->drags[i], i + 1);
    }
    if (largest_of(model->current, 3) > 0) {
        add_vector(&forces, "  - {type: current, velocity: ", model->current, "}\n");
    }
    text_printf(study, "# The model '");
    add_name(study, model->name);
    text_printf(study, "' as one rigid body, in its own frame and in SI units.\n");
    add_body(model, study);
    text_printf(study, "%s%s", define.size ? "define:\n" : "", text_string(&define));
    text_printf(study, "%s%s", forces.size ? "forces:\n" : "", text_string(&forces));
    add_initial(model, study);
    text_printf(study, "integrator: {duration: 10}\noutput: {every: 0.1}\nplot: {x: t, y: z}\n");
    study->failed = study->failed || define.failed || forces.failed;
    text_free(&define);
    text_free(&forces);
}
