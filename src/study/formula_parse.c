/* Recursive descent. From loosest to tightest: ?:  ||  &&  comparisons  + -  * /  signs  ^ */
#include <math.h>
#include <string.h>

#include "base/names.h"
#include "base/number.h"
#include "math/elementary.h"
#include "study/formula.h"
#include "study/limits.h"

struct parse {
    struct reader *r;
    const struct node *node;
    const struct scope *scope;
    const char *at;
    struct operation *operations;
    int count, stack, nesting;
    bool varies;
};

static const struct {
    const char *symbol;
    int level;
    enum opcode code;
} operators[] = {{"||", 0, OP_OR},       {"&&", 1, OP_AND},     {"<=", 2, OP_AT_MOST},
                 {">=", 2, OP_AT_LEAST}, {"==", 2, OP_EQUAL},   {"!=", 2, OP_UNEQUAL},
                 {"<", 2, OP_LESS},      {">", 2, OP_GREATER},  {"+", 3, OP_ADD},
                 {"-", 3, OP_SUBTRACT},  {"*", 4, OP_MULTIPLY}, {"/", 4, OP_DIVIDE}};

enum { LEVELS = 5 };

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

static void emit(struct parse *p, enum opcode code, int index, double number) {
    p->operations[p->count++] = (struct operation){code, index, number};
    p->stack += code <= OP_COLUMN ? 1 : code <= OP_UNARY ? 0 : code == OP_CHOOSE ? -2 : -1;
    p->varies = p->varies || code == OP_INPUT || code == OP_COLUMN;
    if (p->stack >= FORMULA_STACK) {
        reject(p->r, p->node, "the formula is too deeply nested; split it into several");
    }
}

static void nest(struct parse *p, void (*rule)(struct parse *)) {
    if (++p->nesting > MAX_NESTING) {
        reject(p->r, p->node, "the formula is nested beyond the limit of %d", MAX_NESTING);
    }
    rule(p);
    p->nesting--;
}

static void expression(struct parse *p);

static void call(struct parse *p, const char *name) {
    const char *names[64] = {0};
    for (int i = 0; formula_functions[i].name; i++) {
        names[i] = formula_functions[i].name;
    }
    const int index = find_name_any_case(names, name);
    if (index < 0) {
        reject(p->r, p->node, "unknown function '%.80s'; %s", name, suggest(names, name).text);
    }
    const struct function *function = &formula_functions[index];
    int arguments = 0;
    do {
        nest(p, expression);
        if (++arguments > 1 || function->unary) {
            emit(p, arguments > 1 ? OP_BINARY : OP_UNARY, index, 0);
        }
    } while (take(p, ","));
    if (!take(p, ")")) {
        expected(p, "')'");
    }
    if (function->unary ? arguments != 1 : arguments < 2 || (arguments > 2 && !function->folds)) {
        reject(p->r, p->node, "%s takes %s, not %d", function->name,
               function->unary ? "one argument" : "two arguments", arguments);
    }
}

static _Noreturn void unknown_name(struct parse *p, const char *name) {
    static const char *const endless[] = {"nan", "inf", "infinity", NULL};
    if (find_name_any_case(endless, name) >= 0) {
        reject(p->r, p->node, "must be a finite number, not %.80s", name);
    }
    const char **known = NEW(p->r, const char *, 4 * MAX_KEYS);
    int count = 0;
    const char *const *lists[] = {p->scope->inputs, p->scope->columns};
    for (int list = 0; list < COUNT(lists); list++) {
        for (int i = 0; lists[list] && lists[list][i] && count < 4 * MAX_KEYS - 2; i++) {
            known[count++] = lists[list][i];
        }
    }
    known[count] = "pi";
    reject(p->r, p->node, "unknown name '%.80s', which no earlier line of `inputs` defines; %s",
           name, suggest(known, name).text);
}

static void variable(struct parse *p, const char *name) {
    const struct scope *scope = p->scope;
    const int input = find_name(scope->inputs, name);
    const int column = scope->columns ? find_name(scope->columns, name) : -1;
    if (input > 0 && column >= 0) {
        reject(p->r, p->node, "'%s' is both an input and a column; rename the input", name);
    }
    if (input >= 0) {
        const struct formula *constant = scope->constants[input];
        scope->used[input] = true;
        emit(p, constant ? OP_NUMBER : OP_INPUT, input, constant ? constant->value : 0);
    } else if (column >= 0) {
        emit(p, OP_COLUMN, column, 0);
    } else if (strcmp(name, "pi") == 0) {
        emit(p, OP_NUMBER, 0, PI);
    } else {
        unknown_name(p, name);
    }
}

static void operand(struct parse *p) {
    if (take(p, "(")) {
        nest(p, expression);
        if (!take(p, ")")) {
            expected(p, "')'");
        }
    } else if (is_digit(p->at[0]) || (p->at[0] == '.' && is_digit(p->at[1]))) {
        emit(p, OP_NUMBER, 0, read_number(p->at, &p->at));
    } else if (name_length(p->at) > 0) {
        const char *name = copy_text(p->r, p->at, name_length(p->at));
        p->at += strlen(name);
        if (take(p, "(")) {
            call(p, name);
        } else {
            variable(p, name);
        }
    } else {
        const bool endless =
            strncasecmp(p->at, ".nan", 4) == 0 || strncasecmp(p->at, ".inf", 4) == 0;
        expected(p, endless ? "a finite number" : "a number, a name or '('");
    }
}

/* -x^2 is -(x^2), and a^b^c is a^(b^c). */
static void signed_power(struct parse *p) {
    if (take(p, "-")) {
        nest(p, signed_power);
        emit(p, OP_NEGATE, 0, 0);
    } else if (take(p, "+")) {
        nest(p, signed_power);
    } else {
        operand(p);
        if (take(p, "^")) {
            nest(p, signed_power);
            emit(p, OP_POWER, 0, 0);
        }
    }
}

static int take_operator(struct parse *p, int level) {
    for (int i = 0; i < COUNT(operators); i++) {
        if (operators[i].level == level && take(p, operators[i].symbol)) {
            return i;
        }
    }
    return -1;
}

static void chain(struct parse *p, int level) {
    if (level == LEVELS) {
        signed_power(p);
        return;
    }
    chain(p, level + 1);
    for (int i = take_operator(p, level); i >= 0; i = take_operator(p, level)) {
        chain(p, level + 1);
        emit(p, operators[i].code, 0, 0);
    }
}

static void expression(struct parse *p) {
    chain(p, 0);
    if (take(p, "?")) {
        nest(p, expression);
        if (!take(p, ":")) {
            expected(p, "':'");
        }
        nest(p, expression);
        emit(p, OP_CHOOSE, 0, 0);
    }
}

struct formula formula_parse(struct reader *r, const struct node *node, const struct scope *scope) {
    if (node->kind != NODE_SCALAR) {
        reject(r, node, "must be a number or a formula");
    }
    const size_t size = strlen(node->text);
    if (size > MAX_FORMULA_BYTES) {
        reject(r, node, "the formula is over the limit of %d bytes; split it into several",
               MAX_FORMULA_BYTES);
    }
    struct parse p = {.r = r, .node = node, .scope = scope, .at = plain_text(r, node->text)};
    p.operations = NEW(r, struct operation, size + 1);
    expression(&p);
    if (take(&p, "") && *p.at) {
        expected(&p, "an operator");
    }
    const struct formula formula = {p.operations, p.count, 0};
    if (p.varies) {
        return formula;
    }
    const double value = formula_run(&formula, NULL, NULL);
    if (!isfinite(value)) {
        reject(r, node, "must be a finite number, but '%.80s' is %s", node->text,
               exact_text(value).text);
    }
    return (struct formula){.value = value};
}
