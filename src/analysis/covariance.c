#include "analysis/covariance.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/final_values.h"

/* The outcomes that a covariance takes at most: the last ones. */
enum { MOST_OUTCOMES = 256 };
/* Several threads fill a block of deviations each, within these bytes, and then one adds them. */
enum { MOST_BYTES = 32 << 20 };

struct reading {
    struct block_members members;
    double values[BLOCK_ROWS];
};

struct gathering {
    struct covariance c;
    int64_t first_block; /* of those that are being filled */
    double *deviations;  /* for each: a row a member */
    size_t block_rows;
    int *members; /* in each */
    double *device_block, *device_sum;
};

static tumble_status read_variable(const struct covariance *c, int v, int64_t block,
                                   struct reading *r) {
    const int column = c->variables[v].column;
    const struct circle *circle = v < c->inputs ? NULL : &c->analysis->circles[column];
    TRY(read_values(c->analysis, circle ? TABLE_FINAL : TABLE_INPUTS, column, block, &r->members,
                    r->values));
    for (int i = 0; circle && circle->period > 0 && i < r->members.count; i++) {
        r->values[i] = unwrapped(circle, r->values[i]);
    }
    return TUMBLE_OK;
}

static bool is_taken(const struct block_members *members, int i) {
    return members->taken == members->count || !isnan(members->status[i]);
}

/* Inputs that are formulas only repeat the others, and too few members cannot tell inputs apart. */
static void list_variables(struct covariance *c) {
    const tumble_study *study = c->analysis->study;
    const struct ensemble *ensemble = &study->ensemble;
    for (const struct input *input = ensemble->inputs; input < ensemble->inputs + ensemble->count;
         input++) {
        for (int i = input->first; input->kind != INPUT_FORMULA && i < input->first + input->width;
             i++) {
            c->variables[c->count++] = (struct variable){ensemble->names[i], i};
        }
    }
    c->count = c->count < c->analysis->result->tables[TABLE_FINAL].rows ? c->count : 0;
    c->inputs = c->count;
    for (int column = 0; column < outcome_width(&study->plan); column++) {
        if (is_outcome(study, column) && column >= outcome_width(&study->plan) - MOST_OUTCOMES) {
            c->variables[c->count++] = (struct variable){study->final_columns[column], column};
        }
    }
}

static tumble_status sum_variable(const struct covariance *c, int v, struct reading *r) {
    struct variable found = c->variables[v];
    bool has_origin = false;
    for (int64_t block = 0; block < count_blocks(&c->analysis->result->tables[TABLE_FINAL]);
         block++) {
        TRY(read_members(c->analysis, ENDED_WELL, block, &r->members));
        TRY(read_variable(c, v, block, r));
        for (int i = 0; i < r->members.count; i++) {
            if (is_taken(&r->members, i)) {
                found.origin = has_origin ? found.origin : r->values[i];
                has_origin = true;
                const double value = r->values[i] - found.origin;
                found.mean += value;
                found.reach = fabs(value) > found.reach ? fabs(value) : found.reach;
            }
        }
    }
    found.finite = isfinite(found.mean);
    c->variables[v] = found;
    return TUMBLE_OK;
}

static tumble_status take_mean(void *context, int64_t v) {
    struct reading *r = malloc(sizeof *r);
    const tumble_status status = r ? sum_variable(context, (int)v, r) : out_of_memory();
    free(r);
    return status;
}

static void keep_varying(struct covariance *c) {
    int kept = 0;
    int inputs = 0;
    for (int v = 0; v < c->count; v++) {
        if (c->variables[v].reach > 0 && c->variables[v].finite) {
            c->variables[kept] = c->variables[v];
            c->variables[kept].unit = unit_for(c->variables[v].reach);
            c->variables[kept++].mean /= c->members;
            inputs += v < c->inputs;
        }
    }
    c->count = kept;
    c->inputs = inputs;
}

static double *block_at(const struct gathering *g, int64_t index) {
    return g->deviations + (size_t)index * (size_t)g->c.count * g->block_rows;
}

static tumble_status fill_block(struct gathering *g, int64_t index, struct reading *r) {
    const struct covariance *c = &g->c;
    TRY(read_members(c->analysis, ENDED_WELL, g->first_block + index, &r->members));
    g->members[index] = r->members.taken;
    for (int v = 0; v < c->count; v++) {
        const struct variable variable = c->variables[v];
        double *to = block_at(g, index) + v;
        TRY(read_variable(c, v, g->first_block + index, r));
        for (int i = 0; i < r->members.count; i++) {
            if (is_taken(&r->members, i)) {
                *to = (r->values[i] - variable.origin - variable.mean) / variable.unit;
                to += c->count;
            }
        }
    }
    return TUMBLE_OK;
}

static tumble_status take_deviations(void *context, int64_t index) {
    struct reading *r = malloc(sizeof *r);
    const tumble_status status = r ? fill_block(context, index, r) : out_of_memory();
    free(r);
    return status;
}

/* In the order of the blocks, so that the count of threads changes no bit. */
static tumble_status add_products(struct gathering *g, int64_t at_once) {
    const int64_t blocks = count_blocks(&g->c.analysis->result->tables[TABLE_FINAL]);
    struct dense *d = g->c.dense;
    bool started = false;
    for (g->first_block = 0; g->first_block < blocks && d->status == TUMBLE_OK;
         g->first_block += at_once) {
        const int64_t count = blocks - g->first_block < at_once ? blocks - g->first_block : at_once;
        TRY(run_tasks(g->c.analysis->helpers, count, take_deviations, g));
        for (int64_t i = 0; i < count; i++) {
            if (g->members[i] > 0) {
                d->ops->upload(d, g->device_block, block_at(g, i),
                               (size_t)g->members[i] * (size_t)g->c.count * sizeof(double));
                d->ops->gram(d, g->device_sum, g->device_block, g->c.count, g->members[i], started);
                started = true;
            }
        }
    }
    return d->status;
}

static tumble_status correlate(struct gathering *g) {
    struct covariance *c = &g->c;
    struct dense *d = c->dense;
    const size_t n = (size_t)c->count;
    g->block_rows = (size_t)rows_in_block(&c->analysis->result->tables[TABLE_FINAL], 0);
    const size_t block_bytes = n * g->block_rows * sizeof(double);
    const size_t fitting = MOST_BYTES / block_bytes + 1;
    const size_t at_once = fitting < (size_t)c->analysis->helpers.threads
                               ? fitting
                               : (size_t)c->analysis->helpers.threads;
    g->deviations = malloc(at_once * block_bytes);
    g->members = calloc(at_once, sizeof *g->members);
    g->device_block = d->ops->allocate(d, block_bytes);
    g->device_sum = d->ops->allocate(d, n * n * sizeof(double));
    TRY(g->deviations && g->members ? add_products(g, (int64_t)at_once) : out_of_memory());
    d->ops->download(d, c->correlation, g->device_sum, n * n * sizeof(double));
    TRY(d->status);
    for (size_t i = 0; i < n; i++) {
        c->variables[i].std = sqrt(c->correlation[i * n + i] / (c->members - 1));
        for (size_t j = 0; j <= i; j++) {
            const double r = c->correlation[j * n + i] / (c->members - 1) / c->variables[i].std /
                             c->variables[j].std;
            c->correlation[j * n + i] = c->correlation[i * n + j] = i == j ? 1 : r;
        }
    }
    for (int v = 0; v < c->count; v++) {
        struct variable *variable = &c->variables[v];
        variable->std *= variable->unit;
        variable->is_noise =
            v >= c->inputs && variable->std <= c->analysis->noise[variable->column];
    }
    return TUMBLE_OK;
}

static void add_covariances(const struct covariance *c) {
    static const char *const columns[] = {"variable", "other",    "covariance", "correlation",
                                          "count",    "left_out", NULL};
    struct sheet *sheet = start_sheet(c->analysis, TABLE_COVARIANCE, columns);
    for (int i = c->inputs; i < c->count; i++) {
        for (int j = c->inputs; j < c->count; j++) {
            const bool noise = c->variables[i].is_noise || c->variables[j].is_noise;
            sheet_text(sheet, c->variables[i].name);
            sheet_text(sheet, c->variables[j].name);
            SHEET_NUMBERS(sheet,
                          correlation_of(c, i, j) * (c->variables[i].std * c->variables[j].std),
                          noise ? (double)NAN : correlation_of(c, i, j), c->members, c->left_out);
        }
    }
}

static tumble_status use_dense(struct gathering *g) {
    struct covariance *c = &g->c;
    const struct dense_ops *ops = c->analysis->dense;
    TRY(ops->open(c->analysis->options, false, &c->dense));
    const tumble_status status = correlate(g);
    if (status == TUMBLE_OK) {
        add_covariances(c);
        add_principal_axes(c);
        add_regression(c);
    }
    const tumble_status closed = ops->close(c->dense);
    TRY(status == TUMBLE_OK ? closed : status);
    facts_text(&c->analysis->facts, "provenance", "linear_algebra", "%s", ops->name);
    return TUMBLE_OK;
}

tumble_status analyse_covariance(struct analysis *analysis) {
    const size_t most = (size_t)analysis->study->ensemble.width + MOST_OUTCOMES;
    if (analysis->result->tables[TABLE_FINAL].rows < 2) {
        return TUMBLE_OK;
    }
    struct gathering g = {{analysis, .variables = calloc(most, sizeof(struct variable)),
                           .correlation = calloc(most * most, sizeof(double))}};
    tumble_status status = g.c.variables && g.c.correlation ? TUMBLE_OK : out_of_memory();
    if (status == TUMBLE_OK) {
        list_variables(&g.c);
        for (int s = 0; s < STATUSES; s++) {
            *(s <= STATUS_STOPPED ? &g.c.members : &g.c.left_out) += (double)analysis->counts[s];
        }
        status = run_tasks(analysis->helpers, g.c.count, take_mean, &g.c);
        keep_varying(&g.c);
    }
    if (status == TUMBLE_OK && g.c.count > g.c.inputs) {
        status = use_dense(&g);
    }
    for (int table = TABLE_COVARIANCE; status != TUMBLE_OK && table <= TABLE_REGRESSION; table++) {
        text_free(&analysis->sheets[table].cells);
    }
    free(g.c.variables);
    free(g.c.correlation);
    free(g.deviations);
    free(g.members);
    return status;
}
