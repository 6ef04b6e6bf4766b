/* A user's own C: forces of type custom, and body.hamiltonian.source. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "base/file.h"
#include "study/custom.h"
#include "study/fields.h"
#include "study/limits.h"
#include "study/written.h"

static bool in_word(char c) { return isalnum((unsigned char)c) || c == '_'; }

/* The length of the comment, include of force.h, word or number at `at`, else 1. */
static size_t token_length(const char *at, bool *dropped) {
    const size_t line = *at == '/' || *at == '#' ? strcspn(at, "\n") : 0;
    const char *end = strncmp(at, "/*", 2) == 0 ? strstr(at + 2, "*/") : NULL;
    const char *header = *at == '#' ? memmem(at, line, "force.h", 7) : NULL;
    *dropped = end || header || strncmp(at, "//", 2) == 0;
    if (*dropped) {
        return end      ? (size_t)(end + 2 - at)
               : header ? (size_t)(header - at) + (header[7] ? 8 : 7)
                        : line;
    }
    const bool number = isdigit((unsigned char)at[*at == '.']);
    size_t n = 0;
    while (in_word(at[n]) || (number && (at[n] == '.' || ((at[n] == '+' || at[n] == '-') &&
                                                          strchr("eEpP", at[n - 1]))))) {
        n++;
    }
    return n ? n : 1;
}

/* Blanks the comments, keeping every line and column. In single precision it makes each number a
 * float, since a double among floats would round differently on each back end. */
static const char *prepared(struct reader *r, const char *code, bool single) {
    struct text out = {0};
    code += strncmp(code, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    while (*code) {
        bool dropped = false;
        const size_t n = token_length(code, &dropped);
        for (size_t i = 0; i < n; i++) {
            text_add(&out, dropped && code[i] != '\n' ? " " : code + i, 1);
        }
        const bool hex = n > 2 && tolower((unsigned char)code[1]) == 'x';
        if (single && !dropped && isdigit((unsigned char)code[*code == '.']) &&
            strcspn(code, hex ? "pP" : ".eE") < n && !isalpha((unsigned char)code[n - 1])) {
            text_add(&out, "f", 1);
        }
        code += n;
    }
    return settle_text(r, &out);
}

static const char *read_code(tumble_study *study, const struct node *source, const char *path) {
    struct reader *r = &study->reader;
    struct text file = {0};
    if (r->detached) {
        const char *kept = stored_file(study, "sources", source->text);
        return kept ? prepared(r, kept, study->plan.single) : "";
    }
    if (read_file(path, MAX_STUDY_BYTES, &file) != TUMBLE_OK) {
        text_free(&file);
        reject(r, source, "%s", tumble_error());
    }
    study->attachments = XXH3_64bits_withSeed(text_string(&file), file.size, study->attachments);
    const char *code = settle_text(r, &file);
    keep_file(study, "sources", source->text, code);
    return prepared(r, code, study->plan.single);
}

/* Checks the names of the parameters in one use of a file, and returns the file's number. */
static int use_file(tumble_study *study, const struct node *node, const char *const *macros,
                    const struct user_file **used) {
    struct reader *r = &study->reader;
    const struct node *source = required(r, node, "source");
    const struct node *given = field(node, "parameters");
    const char *path = path_named(r, source);
    if (given && given->kind != NODE_MAP) {
        reject(r, given, "must be a map of names to numbers, such as {gain: 2}");
    }
    int number = 0;
    struct user_file **file = &study->plan.user_files;
    for (; *file && strcmp((*file)->path, path) != 0; file = &(*file)->next) {
        number++;
    }
    if (!*file) {
        *file = NEW(r, struct user_file, 1);
        **file = (struct user_file){path, read_code(study, source, path), given};
    }
    for (; *macros && !r->detached; macros++) {
        if (!strstr((*file)->code, *macros)) {
            reject(r, source, "%s has no %s; see tumble/force.h", path, *macros);
        }
    }
    EACH_CHILD(parameter, given) {
        const size_t length = strlen(parameter->key);
        bool dropped = false;
        if (!isalpha((unsigned char)*parameter->key) ||
            token_length(parameter->key, &dropped) != length) {
            reject(r, parameter, "must be a name in C: a letter, then letters, digits and _");
        }
        if (!field((*file)->parameters, parameter->key) && (*file)->parameters != given) {
            reject(r, parameter,
                   "the first force with this source has no such parameter; give both the same");
        }
    }
    *used = *file;
    return number;
}

/* The value that this use of a file gives to one of its parameters. */
static const struct node *value_of(struct reader *r, const struct node *node,
                                   const struct node *parameter) {
    return required(r, required(r, node, "parameters"), parameter->key);
}

static void add_constant_parameters(tumble_study *study, const struct node *node,
                                    const struct user_file *file) {
    EACH_CHILD(parameter, file->parameters) {
        const struct formula value =
            formula_parse(&study->reader, value_of(&study->reader, node, parameter), &study->scope);
        *add_parameters(study, 1) = value;
    }
}

/* If any changes with the motion, all become results of PROGRAM_CUSTOM. Returns the force's traits
 * for that. */
static int add_force_parameters(tumble_study *study, const struct node *node,
                                const struct user_file *file, int index) {
    struct reader *r = &study->reader;
    struct written *written = study->written;
    struct term **terms = NEW(r, struct term *, file->parameters ? file->parameters->count : 0);
    int count = 0;
    EACH_CHILD(parameter, file->parameters) {
        terms[count] = read_step_formula(study, value_of(r, node, parameter), true);
        if (terms_read(&terms[count++], 1) >> COLUMN_ENERGY & 1) {
            reject(r, value_of(r, node, parameter),
                   "cannot read the energy, of which this force may be a part");
        }
    }
    if (!terms_read(terms, count)) {
        add_constant_parameters(study, node, file);
        return 0;
    }
    if (written->custom_count + count > MAX_MOVING_PARAMETERS) {
        reject(r, node, "forces that read the motion are over the limit of %d parameters",
               MAX_MOVING_PARAMETERS);
    }
    FORCE_AT(&study->plan, index) = written->custom_count;
    for (int i = 0; i < count; i++) {
        written->custom[written->custom_count++] =
            terms[i] ? terms[i] : number_term(study->scope.graph, 0);
    }
    return TRAIT_STEERED | TRAIT_DRIVEN | traits_for(terms_read(terms, count));
}

void read_custom_force(tumble_study *study, const struct node *node, int index) {
    const struct user_file *file = NULL;
    study->plan.force_form[index] = use_file(study, node, KEYS("TUMBLE_FORCE"), &file);
    const bool drag = read_switch(&study->reader, field(node, "uses_velocity"),
                                  !has_potential(file) && *file->code);
    study->plan.force_traits[index] = TRAIT_PLACED | (drag ? TRAIT_DRAG : 0) |
                                      (has_potential(file) ? 0 : TRAIT_DRIVEN) |
                                      add_force_parameters(study, node, file, index);
}

void read_custom_hamiltonian(tumble_study *study, const struct node *node) {
    const struct user_file *file = NULL;
    study->plan.hamiltonian_at = study->plan.parameters;
    use_file(study, node, KEYS("TUMBLE_HAMILTONIAN", "TUMBLE_GRADIENT"), &file);
    add_constant_parameters(study, node, file);
}
