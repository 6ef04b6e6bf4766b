/* The commands that deal with a study and do not run it. */
#include <string.h>

#include "cli.h"

static int show(tumble_status status, tumble_facts *facts, const struct arguments *arguments,
                const char *group) {
    if (status == TUMBLE_OK && flag_value(arguments, "json")) {
        print_json(facts);
    } else if (status == TUMBLE_OK) {
        print_facts(facts, group);
    }
    tumble_facts_free(facts);
    return conclude(status);
}

static int check(const struct arguments *arguments) {
    tumble_study *study = NULL;
    tumble_options *options = NULL;
    tumble_facts *facts = NULL;
    tumble_status status = open_study(arguments, &study, &options);
    if (status == TUMBLE_OK) {
        status = tumble_study_describe(study, &facts);
    }
    tumble_study_free(study);
    tumble_options_free(options);
    return show(status, facts, arguments, NULL);
}

const struct command check_command = {
    "check",
    "STUDY",
    1,
    1,
    "checks a study, and tries its first steps",
    "Reads the study, and says what a run would do. It starts the first 10,000 members, lets\nthem "
    "take four steps, and counts how they fare. Where steps are costly, fewer are tried.",
    check,
    {SET_FLAG, JSON_FLAG}};

static int compile(const struct arguments *arguments) {
    const char *emit = flag_value(arguments, "emit");
    const char *path = flag_value(arguments, "output");
    if (emit && !path) {
        return complain("--emit needs a file to write; add -o FILE");
    }
    tumble_study *study = NULL;
    tumble_options *options = NULL;
    tumble_facts *facts = NULL;
    tumble_status status = open_study(arguments, &study, &options);
    if (status == TUMBLE_OK) {
        watch_progress(options);
        status = tumble_compile(study, options, emit, path, &facts);
    }
    tumble_study_free(study);
    tumble_options_free(options);
    const int code = show(status, facts, arguments, "provenance");
    pass_signal_on();
    return code;
}

const struct command compile_command = {
    "compile",
    "STUDY",
    1,
    1,
    "compiles a study's kernel into the cache",
    "Compiles the kernel that a run of the study would use. The hardware need not be here. "
    "For\ncuda it reports the most registers and spills that any of the kernel's entry points has.",
    compile,
    {SET_FLAG,
     {"backend", "NAME", FLAG_OPTION, "cpu (default) or cuda", 0},
     {"arch", "sm_XX", FLAG_OPTION, "for cuda; the default is the first device's", 0},
     ISA_FLAG,
     {"emit", "FORM", FLAG_OWN,
      "what -o writes: object for cpu, cubin or ptx for cuda; source; or rows", 0},
     {"output", "FILE", FLAG_OWN, "also writes the kernel here", 'o'},
     JSON_FLAG}};

static int example(const struct arguments *arguments) {
    if (arguments->operand_count == 0) {
        tumble_facts *catalog = NULL;
        const tumble_status status = tumble_catalog(&catalog);
        return show(status, catalog, arguments, "examples");
    }
    const char *text = NULL;
    const tumble_status status = tumble_example(arguments->operands[0], &text);
    fputs(status == TUMBLE_OK ? text : "", stdout);
    return conclude(status);
}

const struct command example_command = {
    "example",
    "[NAME]",
    0,
    1,
    "prints a shipped study, or lists them",
    "Prints the example NAME, to be saved as a study file. With no name, lists the examples.",
    example,
    {{0}}};

static int import(const struct arguments *arguments) {
    char **settings = settings_of(arguments);
    tumble_facts *facts = NULL;
    const tumble_status status =
        tumble_import(arguments->operands[0], (const char *const *)settings, &facts);
    for (size_t i = 0; status == TUMBLE_OK && i < tumble_facts_count(facts); i++) {
        const char *group = tumble_facts_group(facts, i);
        if (*group) {
            complain("%s: %s", strcmp(group, "notes") == 0 ? "warning" : "left out",
                     tumble_facts_value(facts, i));
        }
    }
    fputs(status == TUMBLE_OK ? tumble_facts_find(facts, "", "study") : "", stdout);
    tumble_facts_free(facts);
    free_settings(settings);
    return conclude(status);
}

const struct command import_command = {
    "import",
    "FILE",
    1,
    1,
    "prints a study for an SDF or URDF model",
    "Lumps the model's links into one rigid body, with its added mass, drag and buoyancy, "
    "and\nprints a study of it. What it left out is listed on standard error. It fetches nothing.",
    import,
    {{"model", "NAME", FLAG_SETTING, "which model, where the file has several", 0},
     {"fluid-density", "RHO", FLAG_SETTING,
      "in kg/m^3, or 0 for no buoyancy; the default is the file's, else 1000", 0}}};

static int print_schema(void) {
    tumble_facts *facts = NULL;
    const tumble_status status = tumble_schema(&facts);
    fputs(status == TUMBLE_OK ? tumble_facts_find(facts, "", "schema") : "", stdout);
    tumble_facts_free(facts);
    return conclude(status);
}

static int list(const struct arguments *arguments) {
    const char *group = arguments->operands[0];
    if (flag_value(arguments, "schema")) {
        return group ? complain("--schema is that of a whole study; leave out '%s'", group)
                     : print_schema();
    }
    tumble_facts *catalog = NULL;
    const tumble_status status = tumble_catalog(&catalog);
    bool known = !group || status != TUMBLE_OK;
    for (size_t i = 0; !known && i < tumble_facts_count(catalog); i++) {
        known = strcmp(tumble_facts_group(catalog, i), group) == 0;
    }
    if (!known) {
        tumble_facts_free(catalog);
        return complain("there is no list of '%s'; see `tumble list --help`", group);
    }
    return show(status, catalog, arguments, group);
}

const struct command list_command = {
    "list",
    "[WHAT]",
    0,
    1,
    "lists models, methods, forces and more",
    "Lists what a study may name. WHAT is models, methods, tableaux, forces, inputs, functions, "
    "backends "
    "or\nexamples. Among a method's options the first is the default; keys in brackets are "
    "optional.",
    list,
    {JSON_FLAG,
     {"schema", NULL, FLAG_OWN, "prints the JSON Schema of a study file, for editors", 0}}};
