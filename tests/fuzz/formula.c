#include "study/formula.h"
#include "fuzz.h"

static void parse_and_run(struct reader *r, const uint8_t *bytes, size_t size) {
    static const char *const names[] = {"a", "b", NULL};
    static const struct formula *const constants[] = {NULL, NULL};
    static const double values[] = {0.5, -3};
    bool used[2];
    struct node root = {NODE_MAP};
    const struct node node = {NODE_SCALAR, copy_text(r, (const char *)bytes, size), "f", &root};
    const struct formula formula =
        formula_parse(r, &node, &(struct scope){&(struct graph){r}, names, constants, used});
    formula_value(&formula, values);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static struct reader r;
    r = (struct reader){.name = "fuzz"};
    if (setjmp(r.escape) == 0) {
        parse_and_run(&r, bytes, size);
    }
    require_an_answer(r.status);
    arena_free(r.arena);
    return 0;
}
