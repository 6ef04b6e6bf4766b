/* Recursive descent. From loosest to tightest: ?:  ||  &&  comparisons  + -  * /  signs  ^ */
#include <math.h>
#include <string.h>

#include "base/names.h"
#include "base/number.h"
#include "study/fields.h"
#include "study/glossary.h"
#include "study/limits.h"
#include "study/lookalikes.h"
#include "target/precision.h"

struct parse {
    struct reader *r;
    const struct node *node;
    const struct scope *scope;
    const char *at;
    int nesting;
};

static const struct {
    const char *symbol;
    int level;
    enum operation operation;
} operators[] = {{"||", 0, OP_either},   {"&&", 1, OP_both},    {"<=", 2, OP_at_most},
                 {">=", 2, OP_at_least}, {"==", 2, OP_equal},   {"!=", 2, OP_unequal},
                 {"<", 2, OP_less},      {">", 2, OP_greater},  {"+", 3, OP_add},
                 {"-", 3, OP_subtract},  {"*", 4, OP_multiply}, {"/", 4, OP_divide}};

enum { COMPARING = 2, PRECEDENCES = 5 };

static bool is_digit(char c) { return c >= '0' && c <= '9'; }

size_t name_length(const char *text) {
    size_t size = 0;
    for (;;) {
        const unsigned char c = (unsigned char)text[size];
        if ((c == 0xce || c == 0xcf) && text[size + 1]) {
            size += 2;
        } else if (c == '_' || ((c | 32) >= 'a' && (c | 32) <= 'z') ||
                   (size > 0 && is_digit((char)c))) {
            size++;
        } else {
            return size;
        }
    }
}

/* Text pasted from a paper has typographic signs. None is shorter than its plain form. */
static const char *plain_text(struct reader *r, const char *text) {
    static const char *const plain[][2] = {{"\u2212", "-"},  {"\u2013", "-"}, {"\u00d7", "*"},
                                           {"\u00b7", "*"},  {"\u00a0", " "}, {"\u202f", " "},
                                           {"\u03c0", "pi"}, {"**", "^"}};
    char *result = NEW(r, char, strlen(text) + 1);
    for (char *to = result; *text;) {
        int i = 0;
        while (i < COUNT(plain) && strncmp(text, plain[i][0], strlen(plain[i][0])) != 0) {
            i++;
        }
        if (i < COUNT(plain)) {
            to = stpcpy(to, plain[i][1]);
            text += strlen(plain[i][0]);
        } else {
            *to++ = *text++;
        }
    }
    return result;
}

static bool take(struct parse *p, const char *symbol) {
    p->at += strspn(p->at, " \t\r\n");
    if (strncmp(p->at, symbol, strlen(symbol)) != 0) {
        return false;
    }
    p->at += strlen(symbol);
    return true;
}

static _Noreturn void expected(struct parse *p, const char *what) {
    const char *text = p->node->text;
    if (*p->at == ',' && p->at[1] && is_digit(p->at[1])) {
        reject(p->r, p->node,
               "'%.80s' has a decimal comma; write numbers with a point, and without separators",
               text);
    }
    if (lookalike_at(p->at)) {
        reject(p->r, p->node, "'%.200s' has %s", text, about_lookalike(p->at).text);
    }
    if (*p->at) {
        int shown = (int)strnlen(p->at, 20);
        while ((p->at[shown] & 0xc0) == 0x80) { /* to the end of a character */
            shown++;
        }
        reject(p->r, p->node, "expected %s at '%.*s' in '%.200s'", what, shown, p->at, text);
    }
    const bool cut = strchr(text, '(') && p->node->parent->flow;
    reject(p->r, p->node, "expected %s at the end of '%.200s'%s", what, text,
           cut ? "; inside [ ] or { }, put a formula that has a comma in quotes" : "");
}

/* A definition is read within the formula that first names it, so their depths add up. */
static struct term *counted(struct parse *p, struct term *(*rule)(struct parse *)) {
    struct glossary *glossary = p->scope->glossary;
    if (!glossary) {
        return rule(p);
    }
    if (++glossary->nesting > MAX_TOTAL_NESTING) {
        reject(p->r, p->node,
               "definitions that come further on are nested beyond the limit of %d; put each "
               "before its uses",
               MAX_TOTAL_NESTING);
    }
    struct term *term = rule(p);
    glossary->nesting--;
    return term;
}

static struct term *nest(struct parse *p, struct term *(*rule)(struct parse *)) {
    if (++p->nesting > MAX_NESTING) {
        reject(p->r, p->node, "the formula is nested beyond the limit of %d", MAX_NESTING);
    }
    struct term *term = counted(p, rule);
    p->nesting--;
    return term;
}

static struct term *expression(struct parse *p);

static enum operation function_named(struct parse *p, const char *name) {
    const struct glossary *glossary = p->scope->glossary;
    const char *names[OPERATIONS + MAX_CURVES + 1] = {0};
    int first = 0;
    for (int i = 0; i < OPERATIONS; i++) {
        names[i] = operation_kinds[i].name;
        first += !*operation_kinds[i].summary; /* the operators stand before the functions */
    }
    first = p->scope->inputs ? first : 0;
    const int index = find_name_any_case(names + first, name);
    for (int i = 0; glossary && i < glossary->curve_count; i++) {
        names[OPERATIONS + i] = glossary->curves[i].node->key;
    }
    if (index < 0) {
        reject(p->r, p->node, "unknown function '%.80s'; %s", name,
               suggest(names + first, name).text);
    }
    return (enum operation)(first + index);
}

static struct term *call_of_curve(struct parse *p, int curve) {
    struct term *x = nest(p, expression);
    if (!take(p, ")")) {
        expected(p, "')', since a curve takes one argument,");
    }
    struct curve *called = &p->scope->glossary->curves[curve];
    struct curve_call *call = NEW(p->r, struct curve_call, 1);
    *call = (struct curve_call){x, called->calls};
    called->calls = call;
    if (x->operation == LEAF_NUMBER && field(called->node, "table")) {
        /* It is no constant, since an older result has not kept its tables. */
        x = BINARY(p->scope->graph, add, x, nothing_term(p->scope->graph));
    }
    return curve_term(p->scope->graph, CURVE_VALUE, curve, x);
}

static struct term *call(struct parse *p, const char *name) {
    if (find_curve(p->scope->glossary, name) >= 0) {
        return call_of_curve(p, find_curve(p->scope->glossary, name));
    }
    const enum operation operation = function_named(p, name);
    const struct operation_kind *function = &operation_kinds[operation];
    struct term *term = nest(p, expression);
    int arguments = 1;
    for (; take(p, ","); arguments++) {
        term = operation_term(p->scope->graph, operation, term, nest(p, expression), NULL);
    }
    if (!take(p, ")")) {
        expected(p, "')'");
    }
    if (arguments != function->operands && !(arguments > 2 && (function->traits & FOLDS))) {
        reject(p->r, p->node, "%s takes %s, not %d", function->name,
               function->operands == 1 ? "one argument" : "two arguments", arguments);
    }
    return arguments == 1 ? operation_term(p->scope->graph, operation, term, NULL, NULL) : term;
}

static _Noreturn void reject_motion(struct parse *p, const char *name) {
    reject(p->r, p->node,
           "'%s' changes with the motion, and this key takes a formula of the inputs alone; a "
           "force of type `formula` may read it",
           name);
}

static _Noreturn void unknown_name(struct parse *p, const char *name) {
    static const char *const endless[] = {"nan", "inf", "infinity", NULL};
    if (find_name_any_case(endless, name) >= 0) {
        reject(p->r, p->node, "must be a finite number, not %.80s", name);
    }
    const struct glossary *glossary = p->scope->glossary;
    if (find_curve(glossary, name) >= 0) {
        reject(p->r, p->node, "'%s' is a curve; call it, as in %s(t)", name, name);
    }
    if (glossary && !p->scope->columns &&
        (find_name(glossary->motion->columns, name) >= 0 ||
         attitude_term(glossary->motion, name))) {
        reject_motion(p, name);
    }
    if (glossary && glossary->open && field(glossary->open->node->parent, name)) {
        reject(p->r, p->node,
               "unknown name '%s': an observable may use only the observables before it", name);
    }
    const char **known = NEW(p->r, const char *, 4 * MAX_KEYS);
    int count = 0;
    const char *const *lists[] = {p->scope->inputs, p->scope->columns,
                                  p->scope->attitude_terms ? attitude_names : NULL};
    for (int list = 0; list < COUNT(lists); list++) {
        for (int i = 0; lists[list] && lists[list][i] && count < 4 * MAX_KEYS - 2; i++) {
            known[count++] = lists[list][i];
        }
    }
    for (int i = 0; glossary && i < glossary->definition_count && count < 4 * MAX_KEYS - 2; i++) {
        const char *defined = glossary->definitions[i].node->key;
        known[count] = defined;
        count += find_name(known, defined) == count && find_definition(p->scope, defined);
    }
    known[count] = "pi";
    reject(p->r, p->node, "unknown name '%.80s'%s; %s", name,
           p->scope->columns ? "" : ", which no earlier line of `inputs` defines",
           suggest(known, name).text);
}

/* A name that the study defines hides a built-in one. */
static struct term *variable(struct parse *p, const char *name) {
    const struct scope *scope = p->scope;
    const int input = scope->inputs ? find_name(scope->inputs, name) : -1;
    const int column = scope->columns ? find_name(scope->columns, name) : -1;
    if (input > 0 && column >= 0 && !scope->inputs_first) {
        reject(p->r, p->node, "'%s' is both an input and a column; rename the input", name);
    }
    if (input >= 0) {
        const struct formula *constant = scope->constants[input];
        scope->used[input] = true;
        return constant ? constant->term : input_term(scope->graph, input);
    }
    if (column >= 0) {
        return scope->column_terms[column];
    }
    struct definition *definition = find_definition(scope, name);
    if (definition) {
        definition->is_used = true;
        if (defined_term(p->r, scope->glossary, definition)->reads && !scope->columns) {
            reject_motion(p, name);
        }
        return definition->term;
    }
    if (strcmp(name, "pi") == 0) {
        return number_term(scope->graph, PI);
    }
    if (!attitude_term(scope, name)) {
        unknown_name(p, name);
    }
    return attitude_term(scope, name);
}

static struct term *operand(struct parse *p) {
    if (take(p, "(")) {
        struct term *term = nest(p, expression);
        if (!take(p, ")")) {
            expected(p, "')'");
        }
        return term;
    }
    if (is_digit(p->at[0]) || (p->at[0] == '.' && is_digit(p->at[1]))) {
        return number_term(p->scope->graph, read_number(p->at, &p->at));
    }
    if (name_length(p->at) > 0) {
        const char *name = copy_text(p->r, p->at, name_length(p->at));
        p->at += strlen(name);
        return take(p, "(") ? call(p, name) : variable(p, name);
    }
    const bool endless = strncasecmp(p->at, ".nan", 4) == 0 || strncasecmp(p->at, ".inf", 4) == 0;
    expected(p, endless ? "a finite number" : "a number, a name or '('");
}

/* -x^2 is -(x^2), and a^b^c is a^(b^c). */
static struct term *signed_power(struct parse *p) {
    if (take(p, "-")) {
        return operation_term(p->scope->graph, OP_negate, nest(p, signed_power), NULL, NULL);
    }
    if (take(p, "+")) {
        return nest(p, signed_power);
    }
    struct term *base = operand(p);
    return take(p, "^") ? BINARY(p->scope->graph, pow, base, nest(p, signed_power)) : base;
}

static int take_operator(struct parse *p, int level) {
    for (int i = 0; i < COUNT(operators); i++) {
        if (operators[i].level == level && take(p, operators[i].symbol)) {
            return i;
        }
    }
    return -1;
}

static struct term *chain(struct parse *p, int level);

static bool is_ordering(enum operation operation) {
    return operation != OP_equal && operation != OP_unequal;
}

/* a < b < c is a < b && b < c, and so it is with a == b == c. Any other run of comparisons has two
 * likely meanings, and compares the truth of the first with what follows, as C does. */
static struct term *comparisons(struct parse *p) {
    struct graph *graph = p->scope->graph;
    struct term *left = chain(p, COMPARING + 1);
    struct term *whole = left;
    for (int before = -1, i = 0; (i = take_operator(p, COMPARING)) >= 0; before = i) {
        const enum operation operation = operators[i].operation;
        struct term *right = chain(p, COMPARING + 1);
        const bool links =
            before >= 0 && (is_ordering(operation) ? is_ordering(operators[before].operation)
                                                   : operation == OP_equal && before == i);
        if (before >= 0 && !links) {
            warn(p->r, p->node,
                 "'%.200s' is read as (a %s b) %s c, with 1 or 0 for the bracket; write the "
                 "brackets, or join two comparisons by &&",
                 p->node->text, operators[before].symbol, operators[i].symbol);
        }
        struct term *test = operation_term(graph, operation, links ? left : whole, right, NULL);
        whole = links ? BINARY(graph, both, whole, test) : test;
        left = right;
    }
    return whole;
}

static struct term *chain(struct parse *p, int level) {
    if (level == PRECEDENCES) {
        return signed_power(p);
    }
    if (level == COMPARING) {
        return comparisons(p);
    }
    struct term *term = chain(p, level + 1);
    for (int i = take_operator(p, level); i >= 0; i = take_operator(p, level)) {
        term = operation_term(p->scope->graph, operators[i].operation, term, chain(p, level + 1),
                              NULL);
    }
    return term;
}

static struct term *expression(struct parse *p) {
    struct term *condition = chain(p, 0);
    if (!take(p, "?")) {
        return condition;
    }
    struct term *chosen = nest(p, expression);
    if (!take(p, ":")) {
        expected(p, "':'");
    }
    return operation_term(p->scope->graph, OP_choose, condition, chosen, nest(p, expression));
}

struct term *term_parse(struct reader *r, const struct node *node, const struct scope *scope) {
    if (node->kind != NODE_SCALAR) {
        reject(r, node, "must be a number or a formula");
    }
    if (strlen(node->text) > MAX_FORMULA_BYTES) {
        reject(r, node, "the formula is over the limit of %d bytes; split it into several",
               MAX_FORMULA_BYTES);
    }
    struct parse p = {.r = r, .node = node, .scope = scope, .at = plain_text(r, node->text)};
    struct term *term = counted(&p, expression);
    if (take(&p, "") && *p.at) {
        expected(&p, "an operator");
    }
    return term;
}

struct formula formula_parse(struct reader *r, const struct node *node, const struct scope *scope) {
    struct term *term = term_parse(r, node, scope);
    if (!isfinite(term->number)) {
        reject(r, node, "must be a finite number, but '%.80s' is %s", node->text,
               exact_text(term->number).text);
    }
    if (term->operation == LEAF_NUMBER || scope->columns) {
        return (struct formula){term, term->number};
    }
    struct program *program = NEW(r, struct program, 1);
    *program = program_for(scope->graph, &term, 1, NULL, NULL);
    return (struct formula){term, 0, program};
}
