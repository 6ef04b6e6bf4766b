/* The version, what a study may name, and the shipped examples. */
#include <string.h>

#include "base/embedded.h"
#include "base/locale.h"
#include "base/names.h"
#include "compile/compiler.h"
#include "compile/cpu.h"
#include "compile/cuda.h"
#include "study/force.h"
#include "study/keys.h"
#include "study/method.h"
#include "study/study.h"

const char *tumble_version(void) { return TUMBLE_VERSION; }

const char *tumble_member_status_name(int status) {
    return status >= 0 && status < STATUSES ? member_status_names[status] : NULL;
}

static void add_choices(struct text *line, const char *key, const char *const *names) {
    for (int i = 0; names[i]; i++) {
        text_printf(line, i ? ", " : "; %s: ", key);
        text_printf(line, "%s", names[i]);
    }
}

static void add_method(tumble_facts *facts, const struct method *method) {
    struct text line = {0};
    text_printf(&line, "%s", method->summary);
    for (int i = 0; method->orders[i]; i++) {
        text_printf(&line, "%s%d", i ? ", " : "; order: ", method->orders[i]);
    }
    add_choices(&line, "retraction", method->retractions);
    add_choices(&line, "gradient", method->gradients);
    add_choices(&line, "weights", method->weights);
    if (method->tableau) {
        text_printf(&line, "; tableau: %s, ...", method->tableau);
    }
    text_printf(&line, "%s%s%s%s", method->on_so_n ? "; also body-n" : "",
                method->truncates ? "; truncation" : "", method->needs & BODY ? "; no vehicle" : "",
                method->needs & NO_FORCE ? "; no force" : "");
    facts_take_text(facts, "methods", method->name, &line);
}

static void add_force(tumble_facts *facts, const struct force_kind *force) {
    struct text line = {0};
    const char *joint = "; keys: ";
    text_printf(&line, "%s", force->summary);
    for (const struct force_key *key = force->keys; key->name; key++) {
        if (is_own_key(key)) {
            text_printf(&line, key->source == SOURCE_REQUIRED ? "%s%s" : "%s[%s]", joint,
                        key->name);
            joint = ", ";
        }
    }
    facts_take_text(facts, "forces", force->name, &line);
}

static void add_backends(tumble_facts *facts) {
    struct compiler compiler;
    struct text line = {0};
    facts_text(facts, "backends", "reference", "scalar C, built in");
    text_printf(&line, "SIMD on all cores; ");
    if (compiler_find(&compiler) == TUMBLE_OK) {
        text_printf(&line, "compiler: %s; isa:", compiler.program.text);
        for (int isa = ISA_AVX512; isa_names[isa]; isa++) {
            if (isa_runs_here((enum isa)isa)) {
                text_printf(&line, " %s", isa_names[isa]);
            }
        }
    } else {
        text_printf(&line, "not available: %s", tumble_error());
    }
    facts_take_text(facts, "backends", "cpu", &line);
    int devices = 0;
    if (cuda_devices(&devices) == TUMBLE_OK) {
        facts_text(facts, "backends", "cuda", "NVIDIA GPUs; devices: %d", devices);
    } else {
        facts_text(facts, "backends", "cuda", "NVIDIA GPUs; not available: %s", tumble_error());
    }
}

tumble_status tumble_catalog(tumble_facts **catalog) {
    IN_C_LOCALE;
    tumble_facts facts = {0};
    facts_text(&facts, "models", "body", "turns about its origin, on SO(3)");
    facts_text(&facts, "models", "vehicle", "turns and moves, with added mass, on SE(3)");
    facts_text(&facts, "models", "body-n",
               "a free rigid body in n dimensions, on SO(n), for n from 3 to 64");
    for (int i = 0; i < METHOD_KINDS; i++) {
        add_method(&facts, &methods[i]);
    }
    for (int i = 0; tableau_names[i]; i++) {
        facts_text(&facts, "tableaux", tableau_names[i], "%s", tableau_summaries[i]);
    }
    for (int i = 0; i < FORCE_KINDS; i++) {
        add_force(&facts, &force_kinds[i]);
    }
    for (const struct key *kind = input_keys; kind->name; kind++) {
        facts_text(&facts, "inputs", kind->name, "%s", kind->summary);
    }
    for (int i = 0; i < OPERATIONS; i++) {
        if (*operation_kinds[i].summary) {
            facts_text(&facts, "functions", operation_kinds[i].name, "%s",
                       operation_kinds[i].summary);
        }
    }
    add_backends(&facts);
    for (const struct embedded *example = embedded_examples; example->name; example++) {
        const char *comment = example->text + strspn(example->text, "# ");
        facts_text(&facts, "examples", example->name, "%.*s", (int)strcspn(comment, "\n"), comment);
    }
    return facts_hand_over(TUMBLE_OK, &facts, catalog);
}

tumble_status tumble_example(const char *name, const char **text) {
    const char *names[64] = {0};
    int index = 0;
    for (int i = 0; embedded_examples[i].name && i < COUNT(names) - 1; i++) {
        names[i] = embedded_examples[i].name;
    }
    TRY(choose_name(names, name, "example", &index));
    *text = embedded_examples[index].text;
    return TUMBLE_OK;
}
