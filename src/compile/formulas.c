/* Programs as C, for kernels/formula/run.h. */
#include "compile/source.h"
#include "study/graph.h"

static void add_instruction(const struct instruction *next, int first_number, struct text *source) {
    const int *of = next->operands;
    switch (next->operation) {
    case LEAF_NUMBER:
        text_printf(source, "K(from.numbers[%d])", first_number + of[0]);
        break;
    case LEAF_OWN:
        text_printf(source, "load(from.own + %d * from.stride)", of[0]);
        break;
    case LEAF_COLUMN:
        text_printf(source, "from.columns[%d]", of[0]);
        break;
    default:
        text_printf(source, "op_%s(v%d, v%d, v%d)", operation_kinds[next->operation].name, of[0],
                    of[1], of[2]);
    }
}

void add_programs(const struct plan *plan, enum program_id first, enum program_id end,
                  struct text *source) {
    for (int id = (int)first, numbers = 0; id < (int)end; id++) {
        const struct program *program = &plan->programs[id];
        text_printf(source, "INLINE void program_%d(struct leaves from, real *results) {\n", id);
        for (int i = 0; i < program->length; i++) {
            text_printf(source, "    const real v%d = ", i);
            add_instruction(&program->code[i], numbers, source);
            text_printf(source, ";\n");
        }
        for (int i = 0; i < program->result_count; i++) {
            text_printf(source, "    results[%d] = v%d;\n", i, program->results[i]);
        }
        text_printf(source, "}\n");
        numbers += program->number_count;
    }
    text_printf(source, "INLINE void run_program(const struct plan *plan, int program, "
                        "struct leaves from, real *results) {\n");
    for (int id = (int)first; id < (int)end; id++) {
        text_printf(source, "    if (program == %d) program_%d(from, results);\n", id, id);
    }
    text_printf(source, "}\n");
}
