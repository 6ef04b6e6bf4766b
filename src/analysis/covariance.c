#include "analysis/covariance.h"

#include <math.h>
#include <stdlib.h>

/* Members of a block, and the outcomes that a covariance takes at most: the last ones. */
enum { BLOCK = 2048, MOST_OUTCOMES = 256 };

struct gathering {
    struct covariance c;
    double *block, *device_block, *device_sum;
    int held;
    bool started;
};

static double value_of(const struct covariance *c, int v, const double *row, const double *inputs) {
    return (v < c->inputs ? inputs : row)[c->variables[v].column] - c->variables[v].origin;
}

static bool counts(const struct covariance *c, const double *row) {
    return is_independent(&c->analysis->study->ensemble, (int64_t)row[ROW_MEMBER]) &&
           row[ROW_STATUS] <= STATUS_STOPPED;
}

/* Inputs that are formulas only repeat the others, and too few members cannot tell inputs apart. */
static void list_variables(struct covariance *c) {
    const tumble_study *study = c->analysis->study;
    const struct ensemble *ensemble = &study->ensemble;
    for (const struct input *input = ensemble->inputs; input < ensemble->inputs + ensemble->count;
         input++) {
        for (int i = input->first; input->kind != INPUT_FORMULA && i < input->first + input->width;
             i++) {
            c->variables[c->count++] = (struct variable){ensemble->names[i], i, .finite = true};
        }
    }
    c->count = c->count < c->analysis->result->tables[TABLE_FINAL].rows ? c->count : 0;
    c->inputs = c->count;
    for (int column = 0; column < study->plan.row_width; column++) {
        if (is_outcome(study, column) && column >= study->plan.row_width - MOST_OUTCOMES) {
            c->variables[c->count++] =
                (struct variable){study->columns[column], column, .finite = true};
        }
    }
}

static tumble_status take_mean(void *context, const double *row, const double *inputs) {
    struct covariance *c = context;
    c->left_out += row[ROW_STATUS] > STATUS_STOPPED &&
                   is_independent(&c->analysis->study->ensemble, (int64_t)row[ROW_MEMBER]);
    for (int v = 0; counts(c, row) && v < c->count; v++) {
        struct variable *variable = &c->variables[v];
        variable->origin = c->members == 0 ? value_of(c, v, row, inputs) : variable->origin;
        const double value = value_of(c, v, row, inputs);
        variable->mean += value;
        variable->reach = fmax(variable->reach, fabs(value));
        variable->finite = variable->finite && isfinite(variable->mean);
    }
    c->members += counts(c, row);
    return TUMBLE_OK;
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

static void add_block(struct gathering *g) {
    struct dense *d = g->c.dense;
    if (g->held > 0) {
        d->ops->upload(d, g->device_block, g->block,
                       (size_t)g->held * (size_t)g->c.count * sizeof *g->block);
        d->ops->gram(d, g->device_sum, g->device_block, g->c.count, g->held, g->started);
        g->started = true;
        g->held = 0;
    }
}

static tumble_status take_deviations(void *context, const double *row, const double *inputs) {
    struct gathering *g = context;
    if (counts(&g->c, row)) {
        double *deviations = g->block + (size_t)g->held++ * (size_t)g->c.count;
        for (int v = 0; v < g->c.count; v++) {
            deviations[v] =
                (value_of(&g->c, v, row, inputs) - g->c.variables[v].mean) / g->c.variables[v].unit;
        }
    }
    if (g->held == BLOCK) {
        add_block(g);
    }
    return g->c.dense->status;
}

static tumble_status correlate(struct gathering *g) {
    struct covariance *c = &g->c;
    struct dense *d = c->dense;
    const size_t n = (size_t)c->count;
    g->device_block = d->ops->allocate(d, n * BLOCK * sizeof(double));
    g->device_sum = d->ops->allocate(d, n * n * sizeof(double));
    TRY(each_member(c->analysis, take_deviations, g));
    add_block(g);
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
                           .correlation = calloc(most * most, sizeof(double))},
                          calloc(most * BLOCK, sizeof(double))};
    tumble_status status =
        g.c.variables && g.c.correlation && g.block ? TUMBLE_OK : out_of_memory();
    if (status == TUMBLE_OK) {
        list_variables(&g.c);
        status = each_member(analysis, take_mean, &g.c);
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
    free(g.block);
    return status;
}
