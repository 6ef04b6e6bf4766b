#include "compile/source.h"

#include <string.h>

#include "base/embedded.h"
#include "base/file.h"
#include "base/number.h"

static void add_list(struct text *source, const int *values, int count) {
    while (count > 1 && values[count - 1] == 0) {
        count--;
    }
    text_printf(source, "{%d", values[0]);
    for (int i = 1; i < count; i++) {
        text_printf(source, ", %d", values[i]);
    }
    text_printf(source, "},");
}

static void add_row(struct text *source, const double *values, int count) {
    text_printf(source, "{%s", exact_text(values[0]).text);
    for (int i = 1; i < count; i++) {
        text_printf(source, ", %s", exact_text(values[i]).text);
    }
    text_printf(source, "}, ");
}

static void add_rows(struct text *source, const double (*rows)[MAX_STAGES], int count, int stages) {
    text_printf(source, "{");
    for (int i = 0; i == 0 || i < count; i++) {
        add_row(source, rows[i], stages);
    }
    text_printf(source, "}, ");
}

static void add_tableau(struct text *source, const struct tableau *tableau) {
    text_printf(source, " .tableau = {%d, %d, ", tableau->stages, tableau->is_explicit);
    add_rows(source, tableau->a, tableau->stages, tableau->stages);
    add_row(source, tableau->b, tableau->stages);
    add_row(source, tableau->c, tableau->stages);
    add_rows(source, tableau->adjoint, tableau->stages, tableau->stages);
    add_rows(source, tableau->drag, tableau->stages, tableau->stages);
    add_rows(source, tableau->errors, COUNT(tableau->errors), tableau->stages);
    add_rows(source, tableau->between, COUNT(tableau->between), tableau->stages);
    add_rows(source, tableau->a, tableau->stages, tableau->stages); /* which the compiler rounds */
    add_list(source, tableau->second, tableau->stages);
    text_printf(source, "}");
}

#define ADD_NUMBER(name) text_printf(source, " ." #name " = %d,", plan->name);
#define ADD_LIST(name, length)             \
    text_printf(source, " ." #name " = "); \
    add_list(source, plan->name, length);

static void add_step_plan(const struct plan *plan, struct text *source) {
    text_printf(source, "#define KERNEL_PLAN {");
    SHARED_FIELDS(ADD_NUMBER, ADD_LIST)
    STEP_FIELDS(ADD_NUMBER, ADD_LIST)
    add_tableau(source, &plan->tableau);
    text_printf(source, "}\n");
}

static void add_row_plan(const struct plan *plan, struct text *source) {
    int room = plan->final_width;
    for (int id = PROGRAM_START; id < PROGRAMS; id++) {
        room = plan->programs[id].result_count > room ? plan->programs[id].result_count : room;
    }
    text_printf(source, "#define KERNEL_ROOM %d\n#define KERNEL_PLAN {", room);
    SHARED_FIELDS(ADD_NUMBER, ADD_LIST)
    ROW_FIELDS(ADD_NUMBER, ADD_LIST)
    text_printf(source, "}\n");
}

/* Vectors side by side (target/simd.h). States, rk4 and tableaux have no registers to spare, but
 * for the loop over the adaptive stages of a body without drag. The flows of principal.h are one
 * long chain, and a body's leave room for four. A tangent takes the place of a second vector. */
static int parts_for(const struct plan *plan) {
    const bool is_plain_body = !plan->vehicle && !(plan->traits & TRAIT_DRAG);
    const bool has_room = plan->method == METHOD_adaptive
                              ? is_plain_body
                              : !plan->tableau.stages && plan->method != METHOD_rk4;
    if (!has_room || USER_NUMBERS(plan) > 0) {
        return 1;
    }
    return (plan->method == METHOD_splitting && !plan->full_mass && is_plain_body ? 4 : 2) /
           (plan->coordinates ? 2 : 1);
}

static void add_definitions(const struct plan *plan, struct text *source) {
    if (plan->single) {
        text_printf(source, "#define KERNEL_SINGLE\n");
    }
    if (plan->user_files) {
        text_printf(source, "#define KERNEL_CUSTOM\n%s",
                    plan->hamiltonian_at ? "#define KERNEL_HAMILTONIAN\n" : "");
    }
    text_printf(source, "#define KERNEL_PARTS %d\n", parts_for(plan));
    if (plan->method != METHOD_rk4 && plan->method != METHOD_splitting) {
        text_printf(source, "#define KERNEL_SOLVES\n");
    }
    if (plan->method != METHOD_rk4) {
        text_printf(source, "#define KERNEL_CHAINS\n");
    }
    int forces = 0;
    text_printf(source, "#define KERNEL_EACH_FORCE(DO)");
    for (int i = 0; i < plan->force_count; i++) {
        forces |= 1 << plan->force_id[i];
        text_printf(source, " DO(%d)", i);
    }
    text_printf(source, "\n#define KERNEL_METHODS %d\n#define KERNEL_FORCES %d\n",
                1 << plan->method, forces);
    text_printf(source, "#define KERNEL_PROGRAMS %d\n#define KERNEL_TANGENTS %d\n",
                plan->programs_used, plan->coordinates > 0);
    text_printf(source, "#define KERNEL_USER_NUMBERS %d\n", USER_NUMBERS(plan));
    text_printf(source, "#define KERNEL_DRAG_STAGES %d\n", plan->drag_stages);
    text_printf(source, "#define KERNEL_GAUGES %d\n", plan->gauges);
    text_printf(source, "#define KERNEL_WATCHED %d\n", plan->watched_at[WATCH_KINDS]);
    text_printf(source, "#define KERNEL_TRACKS %d\n", plan->tracks + plan->inner_tracks);
    text_printf(source, "#define KERNEL_BRANCHES %d\n", plan->branches);
    add_step_plan(plan, source);
}

static void add_embedded(const char *name, struct text *source) {
    for (const struct embedded *file = embedded_kernels; file->name; file++) {
        if (strcmp(file->name, name) == 0) {
            text_add(source, file->text, strlen(file->text));
        }
    }
}

void kernel_source(const struct plan *plan, enum kernel_kind kind, const char *backend,
                   struct text *source) {
    if (kind == STEP_KERNEL) {
        add_definitions(plan, source);
        add_embedded(backend, source);
        add_programs(plan, PROGRAM_SECTION, PROGRAM_START, source);
    } else if (kind == ROW_KERNEL) {
        add_row_plan(plan, source);
        add_embedded(make_path("%s_rows", backend).text, source);
        add_programs(plan, PROGRAM_START, PROGRAMS, source);
    } else {
        add_embedded(kind == REDUCE_KERNEL ? "cuda_reduce" : "dense", source);
    }
    if (kind == STEP_KERNEL && plan->user_files) {
        add_embedded("custom", source);
        add_user_files(plan, source);
    }
}

tumble_status blame_compilation(const struct plan *plan, enum kernel_kind kind,
                                tumble_status status) {
    const bool users = kind == STEP_KERNEL && plan->user_files && !*memory_limit_note() &&
                       strstr(tumble_error(), "error");
    return status == TUMBLE_FAILED && users ? TUMBLE_BAD_INPUT : status;
}
