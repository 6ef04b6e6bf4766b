#include "study/study.h"

#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/locale.h"
#include "base/unicode.h"
#include "study/body_n.h"
#include "study/fields.h"
#include "study/limits.h"
#include "study/lookalikes.h"
#include "study/tree.h"
#include "study/written.h"

const char *const member_status_names[] = {
    "ok", "stopped", "infeasible", "invalid", "not-converged", "not-finite", NULL};

enum { MAX_PARAMETERS = 4096 };

struct formula *add_parameters(tumble_study *study, int count) {
    if (study->plan.parameters + count > MAX_PARAMETERS) {
        give_up(&study->reader,
                fail(TUMBLE_BAD_INPUT, "%s: the forces are over the limit of %d numbers",
                     study->reader.name, MAX_PARAMETERS));
    }
    study->plan.parameters += count;
    return study->parameters + study->plan.parameters - count;
}

static void read_rigid(tumble_study *study, const struct node *root) {
    struct reader *r = &study->reader;
    read_body(r, required(r, root, "body"), &study->scope, &study->plan, &study->body);
    read_initial(r, required(r, root, "initial"), &study->scope, &study->plan, &study->initial);
    read_integrator(study, required(r, root, "integrator"));
    study->written = NEW(r, struct written, 1);
    read_user_states(study);
    read_forces(study, root);
    make_motion_programs(study);
    read_hamiltonian(study, root);
}

/* All that a formula may name, after the inputs. */
static void read_names(tumble_study *study, const struct node *root) {
    struct reader *r = &study->reader;
    struct glossary *glossary = &study->glossary;
    read_curves(study, field(root, "curves"));
    list_user_states(study, root);
    read_chaos(study, field(root, "chaos"));
    study->scope.glossary = glossary;
    glossary->motion = &study->motion;
    lay_out_rows(study, root);
    add_definitions(r, glossary, field(root, "define"), field(root, "observables"));
    for (int i = 0; i < glossary->definition_count && !glossary->definitions[i].is_observable;
         i++) {
        defined_term(r, glossary, &glossary->definitions[i]);
    }
}

static void read_study(tumble_study *study, const struct node *root) {
    struct reader *r = &study->reader;
    if (root->kind != NODE_MAP) {
        reject(r, root,
               "not a study, which has the keys model, body, initial and integrator; `tumble "
               "example` shows some");
    }
    check_map(r, root, study_keys);
    study->root = root;
    study->parameters = NEW(r, struct formula, MAX_PARAMETERS);
    study->rules = NEW(r, struct rule, MAX_PARAMETERS);
    const int model = read_choice(r, required(r, root, "model"), model_names);
    study->plan.vehicle = model == 1;
    study->plan.dimension = model == 2 ? read_dimension(r, required(r, root, "body")) : 0;
    read_ensemble(r, root, study->plan.dimension, &study->ensemble, &study->scope);
    read_names(study, root);
    (model == 2 ? read_body_n : read_rigid)(study, root);
    if (model == 2) {
        read_integrator(study, required(r, root, "integrator"));
    }
    check_method(study, field(root, "integrator"));
    settle_chaos(study, field(root, "chaos"));
    read_observables(study);
    read_stops(study, field(root, "stop"));
    read_section(study, field(root, "section"));
    read_output(study, field(root, "output"));
    read_crossings(study, field(root, "section"));
    read_measures(study, field(root, "measures"));
    if (!study->plan.dimension) {
        make_watch_programs(study);
    }
    lay_out_final_rows(study);
    read_requirements(study, field(root, "requirements"));
    add_stop_limits(study);
    choose_invariants(study, field(root, "invariants"));
    if (!study->plan.dimension) {
        make_start_program(study);
    }
    gather_numbers(study);
    read_labels(study, root);
    warn_of_misplaced_curves(study);
    warn_of_unused_inputs(r, &study->ensemble, &study->scope);
    warn_of_unused_names(r, &study->glossary);
    study->attachments ^= study->ensemble.table_digest;
}

/* Each becomes {column: NAME}. A new one goes first, so that formulas can use it. */
static void add_given_inputs(struct reader *r, struct node *root) {
    for (const char *const *name = r->given.names; name && *name; name++) {
        char setting[2 * MAX_NAME_BYTES + 32];
        const bool known = tree_find(tree_find(root, "inputs"), *name) != NULL;
        snprintf(setting, sizeof setting, "inputs.%s={column: %s}",
                 read_new_name(r, &(struct node){0}, *name), *name);
        tree_set(r, root, setting);
        struct node *inputs = tree_find(root, "inputs");
        for (struct node *last = inputs->last; !known && inputs->first != last;
             inputs->last->next = NULL) {
            inputs->last = inputs->last->next = inputs->first;
            inputs->first = inputs->first->next;
        }
    }
}

/* A stored study starts from the files that its result lists. */
static void note_own_file(struct reader *r) {
    const char *listed = r->detached ? files_read_for(r->stored) : NULL;
    if (listed) {
        r->files_read = copy_text(r, listed, strlen(listed));
    } else if (r->is_file) {
        note_file(r, r->name);
    }
}

static tumble_status fill(tumble_study *study, const char *text, size_t size, const char *name,
                          const char *const *settings) {
    struct reader *r = &study->reader;
    if (setjmp(r->escape)) {
        return r->status;
    }
    r->name = copy_text(r, name, strlen(name));
    r->folder =
        copy_text(r, name, strrchr(name, '/') ? (size_t)(strrchr(name, '/') - name) + 1 : 0);
    note_own_file(r);
    struct node *root = tree_parse(r, text, size, NULL);
    for (int i = 0; settings && settings[i]; i++) {
        tree_set(r, root, settings[i]);
        r->has_settings = true;
    }
    add_given_inputs(r, root);
    read_study(study, root);
    if (r->files_read) {
        keep_file(study, "provenance", "files_read", r->files_read);
    }
    study->text = with_opening_comment(r, text, size, tree_text(r, root));
    return TUMBLE_OK;
}

static tumble_status try_study(const char *text, size_t size, const char *name,
                               const char *const *settings, const struct reader *how,
                               tumble_study **out) {
    *out = NULL;
    if (size > MAX_STUDY_BYTES) {
        return fail(TUMBLE_BAD_INPUT, "%s: the study is over the limit of %d MiB", name,
                    MAX_STUDY_BYTES >> 20);
    }
    tumble_study *study = calloc(1, sizeof *study);
    if (!study) {
        return out_of_memory();
    }
    study->reader = *how;
    const tumble_status status = fill(study, text, size, name, settings);
    if (status != TUMBLE_OK) {
        tumble_study_free(study);
        return status;
    }
    *out = study;
    return TUMBLE_OK;
}

struct reading {
    const char *name;
    const char *const *settings;
    const struct reader *how;
};

static tumble_status read_again(const void *context, const char *text, size_t size) {
    const struct reading *reading = context;
    tumble_study *study = NULL;
    const tumble_status status =
        try_study(text, size, reading->name, reading->settings, reading->how, &study);
    tumble_study_free(study);
    return status;
}

static tumble_status make_study(const char *text, size_t size, const char *name,
                                const char *const *settings, const struct reader *how,
                                tumble_study **out) {
    const tumble_status status = try_study(text, size, name, settings, how, out);
    if (status == TUMBLE_BAD_INPUT && !how->detached) {
        blame_lookalikes(text, size, name, read_again, &(struct reading){name, settings, how});
        blame_settings(settings);
    }
    return status;
}

static tumble_status load_study(const char *path, const char *const *settings,
                                const struct reader *how, tumble_study **study) {
    struct text contents = {0};
    *study = NULL;
    tumble_status status = read_file(path, MAX_STUDY_BYTES, &contents);
    if (contents.size >= 4 && memcmp(contents.data, "\211HDF", 4) == 0) {
        status = fail(TUMBLE_BAD_INPUT, "%s: this is a result, and a study is needed here", path);
    }
    struct text text = {0};
    if (status == TUMBLE_OK) {
        status = decode_text(text_string(&contents), contents.size, path, &text);
    }
    if (status == TUMBLE_OK) {
        status = make_study(text_string(&text), text.size, path, settings, how, study);
    }
    text_free(&text);
    text_free(&contents);
    return status;
}

tumble_status tumble_study_with_members(const char *text, const char *name,
                                        const char *const *settings, const char *const *inputs,
                                        const double *values, int64_t rows, tumble_study **study) {
    IN_C_LOCALE;
    const struct reader how = {.given = {inputs, values, rows}, .is_file = !text};
    name = name ? name : "study";
    return text ? make_study(text, strlen(text), name, settings, &how, study)
                : load_study(name, settings, &how, study);
}

tumble_status tumble_study_parse(const char *text, const char *name, const char *const *settings,
                                 tumble_study **study) {
    return tumble_study_with_members(text ? text : "", name, settings, NULL, NULL, 0, study);
}

tumble_status tumble_study_load(const char *path, const char *const *settings,
                                tumble_study **study) {
    return tumble_study_with_members(NULL, path, settings, NULL, NULL, 0, study);
}

tumble_status study_from_store(const struct stored_study *stored, const char *const *settings,
                               tumble_study **study) {
    IN_C_LOCALE;
    const struct reader how = {
        .given.rows = stored->members, .stored = stored->files, .detached = true};
    TRY(make_study(stored->text, strlen(stored->text), stored->name, settings, &how, study));
    (*study)->attachments = stored->attachments;
    (*study)->reader.stored = NULL;
    return TUMBLE_OK;
}

void keep_file(tumble_study *study, const char *group, const char *name, const char *text) {
    struct kept_file *file = NEW(&study->reader, struct kept_file, 1);
    *file = (struct kept_file){group, name, text, study->kept_files};
    study->kept_files = file;
}

const char *stored_file(tumble_study *study, const char *group, const char *name) {
    const char *text = tumble_facts_find(study->reader.stored, group, name);
    if (!text) {
        study->missing_file = study->missing_file ? study->missing_file : name;
        return NULL;
    }
    text = copy_text(&study->reader, text, strlen(text));
    keep_file(study, group, name, text);
    return text;
}

void tumble_study_free(tumble_study *study) {
    if (study) {
        arena_free(study->reader.arena);
        free(study);
    }
}

const char *tumble_study_text(const tumble_study *study) { return study->text; }
int64_t tumble_study_members(const tumble_study *study) { return study->ensemble.members; }

const char *tumble_study_warning(const tumble_study *study, size_t index) {
    return index < (size_t)study->reader.warning_count ? study->reader.warnings[index] : NULL;
}
