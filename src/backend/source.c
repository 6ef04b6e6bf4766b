#include "backend/source.h"

#include <string.h>

#include "base/embedded.h"

static void add_list(struct text *source, const char *name, const int *values, int count) {
    text_printf(source, " .%s = {%d", name, values[0]);
    for (int i = 1; i < count; i++) {
        text_printf(source, ", %d", values[i]);
    }
    text_printf(source, "},");
}

/* In the order of struct plan, as C++ asks. */
static void add_plan(const struct plan *plan, struct text *source) {
#define ADD(name) text_printf(source, " ." #name " = %d,", plan->name)
    text_printf(source, "#define KERNEL_PLAN {");
    ADD(single);
    ADD(vehicle);
    ADD(full_mass);
    ADD(method);
    ADD(order);
    ADD(parameters);
    ADD(screws_at);
    ADD(section_at);
    ADD(section_columns);
    ADD(section_senses);
    ADD(force_count);
    add_list(source, "force_id", plan->force_id, plan->force_count);
    add_list(source, "force_at", plan->force_at, plan->force_count);
    text_printf(source, "}\n");
#undef ADD
}

void kernel_source(const struct plan *plan, const char *entry, struct text *source) {
    if (plan->single) {
        text_printf(source, "#define KERNEL_SINGLE\n");
    }
    add_plan(plan, source);
    for (const struct embedded *file = embedded_kernels; file->name; file++) {
        if (strcmp(file->name, entry) == 0) {
            text_add(source, file->text, strlen(file->text));
        }
    }
}
