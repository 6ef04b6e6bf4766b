/* The glue that joins a user's own C to the kernel (kernels/forces/custom.h). */
#include "study/custom.h"
#include "base/file.h"
#include "compile/source.h"

static void add_file(struct text *glue, const struct user_file *file, int number) {
    text_printf(glue,
                "#undef TUMBLE_OWN\n#define TUMBLE_OWN(name) user_##name##_%d\ntypedef struct {",
                number);
    EACH_CHILD(parameter, file->parameters) {
        text_printf(glue, " real %s;", parameter->key);
    }
    text_printf(glue, " int end_; } TUMBLE_OWN(parameters);\nINLINE TUMBLE_OWN(parameters) "
                      "TUMBLE_OWN(given)(model m, int at, const real *moving) {\n"
                      "const TUMBLE_OWN(parameters) p = {");
    for (int i = 0; file->parameters && i < file->parameters->count; i++) {
        text_printf(glue, "moving ? moving[%d] : parameter(m, at + %d), ", i, i);
    }
    text_printf(glue, "0};\nreturn p;\n}\n#line 1 \"");
    for (const unsigned char *c = (const unsigned char *)file->path; *c; c++) {
        text_printf(glue, *c < ' ' || strchr("\"\\?", *c) ? "\\%03o" : "%c", *c);
    }
    text_printf(glue, "\"\n%s\n\n#line 1 \"(after the end of the source)\"\n", file->code);
}

void add_user_files(const struct plan *plan, struct text *glue) {
    int number = 0;
    for (const struct user_file *file = plan->user_files; file; file = file->next) {
        add_file(glue, file, number++);
    }
    if (plan->hamiltonian_at) {
        text_printf(
            glue,
            "#define GIVEN user_given_0(m, PLAN(m)->hamiltonian_at, 0)\n"
            "INLINE real custom_hamiltonian(model m, vec3 l) { return user_hamiltonian_0(l, "
            "GIVEN); }\n"
            "INLINE vec3 custom_gradient(model m, vec3 l) { return user_gradient_0(l, GIVEN); }\n");
    }
    text_printf(
        glue,
        "INLINE effect custom_effect(model m, struct force force, state s) {\n"
        "const tumble_state seen = custom_state(m, force, s);\n"
        "real results[%d];\nconst real *moving = steered_parameters(m, force, s, results);\n",
        plan->programs[PROGRAM_CUSTOM].result_count + 1);
    number = 0;
    for (const struct user_file *file = plan->user_files; file && !plan->hamiltonian_at;
         file = file->next, number++) {
        const path_text arguments = make_path(
            "%d(seen, user_given_%d(m, FORCE_AT(PLAN(m), force.index), moving))", number, number);
        text_printf(glue, "if (force.form == %d) return custom_result(m, user_force_%s, %s%s);\n",
                    number, arguments.text, has_potential(file) ? "user_potential_" : "K(0)",
                    has_potential(file) ? arguments.text : "");
    }
    text_printf(glue, "return make_effect(zero_screw(m), K(0));\n}\n");
}
