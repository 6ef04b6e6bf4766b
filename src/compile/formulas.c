/* Programs as C, for kernels/formula/run.h. */
#include "compile/source.h"
#include "study/graph.h"

/* A step takes its forces at several places. A program of more instructions than the first is
 * called from there, since copies of it would take long to compile and gain little. Beyond the
 * second, its long operations are called too. */
enum {
    MOST_INLINED = 400,
    MOST_IN_ONE_PIECE = 800,
    LONG_INSTRUCTIONS = 60,
    CURVE_INSTRUCTIONS = 30
};

static bool is_long(int operation) {
    return operation < OPERATIONS && (operation_kinds[operation].traits & LONG);
}

static int instructions_of(const struct program *program) {
    int instructions = 0;
    for (int i = 0; i < program->length; i++) {
        const struct instruction *at = &program->code[i];
        if (at->operation < LEAF_NOTHING) {
            instructions += is_long(at->operation)        ? LONG_INSTRUCTIONS
                            : at->operation >= OPERATIONS ? CURVE_INSTRUCTIONS
                                                          : 1;
        }
    }
    return instructions;
}

static void add_instruction(const struct program *program, const struct instruction *next,
                            const char *long_form, bool is_short, struct text *source) {
    const int *of = next->operands;
    if (next->operation < OPERATIONS) {
        text_printf(source, "%s_%s(v%d, v%d, v%d)", is_long(next->operation) ? long_form : "inline",
                    operation_kinds[next->operation].name, of[0], of[1], of[2]);
    } else if (next->operation < LEAF_NOTHING) {
        text_printf(source, "look_at_curve%s(from.curves, %d, %d, v%d)",
                    is_short ? "_in_place" : "", of[1], next->operation, of[0]);
    } else if (next->operation == LEAF_NOTHING) {
        text_printf(source, "NOTHING");
    } else if (next->operation == LEAF_NUMBER) {
        text_printf(source, "splat(from.numbers[%d])", program->first_number + of[0]);
    } else {
        text_printf(source,
                    next->operation == LEAF_OWN ? "load_row(from.own, %d)" : "from.columns[%d]",
                    of[0]);
    }
}

static void add_range_instruction(const struct program *program, const struct instruction *next,
                                  struct text *source) {
    const int *of = next->operands;
    if (next->operation < OPERATIONS) {
        text_printf(source, "ranged_%s(v%d, v%d, v%d)", operation_kinds[next->operation].name,
                    of[0], of[1], of[2]);
    } else if (next->operation < LEAF_NOTHING) {
        text_printf(source, "ranged_curve(from.curves, %d, %d, v%d)", of[1], next->operation,
                    of[0]);
    } else if (next->operation == LEAF_TRACK) {
        text_printf(source, "tracks[%d]", of[0]);
    } else if (next->operation == NARROWED_TO_TRACK) {
        text_printf(source, "narrowed(v%d, tracks[%d])", of[0], of[1]);
    } else {
        text_printf(source, "point(");
        add_instruction(program, next, "", false, source);
        text_printf(source, ")");
    }
}

static void add_results(const struct program *program, struct text *source) {
    for (int i = 0; i < program->result_count; i++) {
        text_printf(source, "    results[%d] = v%d;\n", i, program->results[i]);
    }
    text_printf(source, "}\n");
}

static void add_range_program(const struct program *program, struct text *source) {
    text_printf(source, "INLINE void run_ranges(const struct plan *plan, struct leaves from, "
                        "const range *tracks, range *results) {\n");
    for (int i = 0; i < program->length; i++) {
        text_printf(source, "    const range v%d = ", i);
        add_range_instruction(program, &program->code[i], source);
        text_printf(source, ";\n");
    }
    add_results(program, source);
}

static void add_program(const struct program *program, int id, struct text *source) {
    const bool in_steps = id > PROGRAM_STOPS && id < PROGRAM_START;
    const bool is_rare = id == PROGRAM_SIZES || id == PROGRAM_MOTION_SIZES ||
                         id == PROGRAM_PUSHES || id == PROGRAM_INNER_TRACKS;
    const int instructions = instructions_of(program);
    const bool is_called = in_steps && instructions > MOST_INLINED;
    const char *long_form = is_rare || instructions > MOST_IN_ONE_PIECE ? "called"
                            : in_steps                                  ? "inline"
                                                                        : "op";
    text_printf(source, "%s void program_%d(struct leaves from, real *results) {\n",
                is_called ? "APART" : "INLINE", id);
    for (int i = 0; i < program->length; i++) {
        text_printf(source, "    const real v%d = ", i);
        add_instruction(program, &program->code[i], long_form, in_steps && !is_called && !is_rare,
                        source);
        text_printf(source, ";\n");
    }
    add_results(program, source);
}

void add_programs(const struct plan *plan, enum program_id first, enum program_id end,
                  struct text *source) {
    for (int id = (int)first; id < (int)end; id++) {
        if (id == PROGRAM_RANGES) {
            add_range_program(&plan->programs[id], source);
        } else {
            add_program(&plan->programs[id], id, source);
        }
    }
    text_printf(source, "INLINE void run_program(const struct plan *plan, int program, "
                        "struct leaves from, real *results) {\n");
    for (int id = (int)first; id < (int)end; id++) {
        if (plan->programs[id].result_count > 0 && id != PROGRAM_RANGES) {
            text_printf(source, "    if (program == %d) program_%d(from, results);\n", id, id);
        }
    }
    text_printf(source, "}\n");
}
