#include <math.h>
#include <string.h>

#include "layout.h"
#include "plot/dots.h"
#include "plot/plot.h"
#include "plot/spread.h"

enum { MOST_IN_KEY = 10, SHADES = 256, LONGEST_PATH = 4096, MOST_MARKS = 2000, FEW_ENDS = 100 };

struct drawing {
    const tumble_result *result;
    struct axes axes;
    struct scale shade;
    colour shades[SHADES];
    struct dots dots;
    int64_t count, inside, members, last_member, marks;
    int64_t keyed[MOST_IN_KEY]; /* the first members */
    bool has_key;               /* in place of a colour bar */
    bool is_plain;              /* it has neither, and every shade is the same */
    int path_points;
    double pen[2];
    bool shows_fates;   /* as its colours */
    bool marked[FATES]; /* each member with such a fate gets a mark */
    double fates[FATES];
    struct spread spread;
    struct scale of_failed[2]; /* which set the ranges only if there are no others */
};

static bool within(const struct scale *scale, double value) {
    return value >= scale->low && value <= scale->high;
}

static void survey(void *context, const struct points *point) {
    struct drawing *d = context;
    if (d->count++ == 0 || point->member != d->last_member) {
        if (d->members < MOST_IN_KEY) {
            d->keyed[d->members] = point->member;
        }
        d->members++;
        d->last_member = point->member;
    }
    const bool failed = point->fate == FATE_FAILED;
    scale_include(failed ? &d->of_failed[0] : &d->axes.x, point->at[0]);
    scale_include(failed ? &d->of_failed[1] : &d->axes.y, point->at[1]);
    scale_include(&d->shade, point->at[2]);
    d->fates[point->fate]++;
    if (!failed) {
        spread_add(&d->spread, point->at);
    }
    d->inside += within(&d->axes.x, point->at[0]) && within(&d->axes.y, point->at[1]);
}

static colour colour_of(const struct drawing *d, const struct points *point) {
    if (d->shows_fates) {
        return tint(fate_colour(d->result, point->fate),
                    d->count > 1000 && point->fate != FATE_MISSED ? 0.6 : 1);
    }
    for (int i = 0; d->has_key && i < d->members; i++) {
        if (d->keyed[i] == point->member) {
            return distinct_colour(i);
        }
    }
    return d->shades[(int)fmin(fmax(SHADES * scale_share(&d->shade, point->at[2]), 0), SHADES - 1)];
}

static void add_dot(void *context, const struct points *point) {
    const struct drawing *d = context;
    dots_add(&d->dots, point->at[0], point->at[1], colour_of(d, point));
}

static void add_dot_of_miss(void *context, const struct points *point) {
    if (point->fate == FATE_MISSED) {
        add_dot(context, point);
    }
}

/* Where few members miss a requirement, their dots lie on top of the others. */
static tumble_status draw_dots(struct drawing *d, const struct plot *plot, struct points *points) {
    const double misses = d->fates[FATE_MISSED];
    const int layers = d->shows_fates && misses > 0 && 2 * misses < (double)d->count ? 2 : 1;
    for (int layer = 0; layer < layers; layer++) {
        TRY(dots_begin(&d->dots, &d->axes, d->inside, plot->point_size));
        const tumble_status status = points_each(points, layer ? add_dot_of_miss : add_dot, d);
        dots_end(&d->dots);
        TRY(status);
    }
    return TUMBLE_OK;
}

/* A member that has failed far out is marked at the edge. */
static void mark_end(void *context, const struct points *point) {
    struct drawing *d = context;
    const struct axes *axes = &d->axes;
    double x = axes_x(axes, point->at[0]);
    double y = axes_y(axes, point->at[1]);
    if (point->fate == FATE_FAILED && !axes->x.fixed && !axes->y.fixed) {
        x = fmin(fmax(x, axes->left + 3), axes->right - 3);
        y = fmin(fmax(y, axes->top + 3), axes->bottom - 3);
    }
    if (d->marked[point->fate] && d->marks++ < MOST_MARKS) {
        mark_fate(axes->canvas, x, y, point->fate);
    }
}

/* Strokes a long path in pieces, and passes over moves that nobody could see. */
static void add_to_line(void *context, const struct points *point) {
    struct drawing *d = context;
    cairo_t *cr = d->axes.canvas->cr;
    const double x = axes_x(&d->axes, point->at[0]);
    const double y = axes_y(&d->axes, point->at[1]);
    if (point->fate == FATE_FAILED) {
        return;
    }
    const bool fresh = d->path_points == 0 || point->member != d->last_member;
    if (fresh || d->path_points == LONGEST_PATH) {
        cairo_stroke(cr);
        set_colour(d->axes.canvas, colour_of(d, point), d->has_key ? 1 : 0.8);
        cairo_move_to(cr, fresh ? x : d->pen[0], fresh ? y : d->pen[1]);
        d->path_points = 0;
    } else if (fabs(x - d->pen[0]) + fabs(y - d->pen[1]) < 0.1) {
        return;
    }
    cairo_line_to(cr, x, y);
    d->pen[0] = x;
    d->pen[1] = y;
    d->path_points++;
    d->last_member = point->member;
}

static tumble_status draw_marks(struct drawing *d, const struct plot *plot, struct points *points) {
    cairo_t *cr = d->axes.canvas->cr;
    tumble_status status = TUMBLE_OK;
    if (plot->kind == PLOT_TRAJECTORY) {
        cairo_set_line_width(cr, d->has_key && d->count < 20000 ? 1 : 0.5);
        cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
        status = points_each(points, add_to_line, d);
        cairo_stroke(cr);
    } else {
        status = draw_dots(d, plot, points);
    }
    d->marked[FATE_FAILED] = true;
    d->marked[FATE_STOPPED] = plot->kind == PLOT_TRAJECTORY ||
                              (plot->kind == PLOT_SCATTER && !is_stopping_usual(plot->result) &&
                               d->fates[FATE_STOPPED] <= FEW_ENDS);
    d->marked[FATE_MISSED] = d->shows_fates && d->fates[FATE_MISSED] <= FEW_ENDS;
    double ends = 0;
    for (int fate = 0; fate < FATES; fate++) {
        ends += d->marked[fate] ? d->fates[fate] : 0;
    }
    return status == TUMBLE_OK && ends > 0 ? points_each(points, mark_end, d) : status;
}

/* Draws the key if `show` is set, and returns its width. */
static double member_key(const struct drawing *d, bool show) {
    double width = 0;
    for (int i = 0; i < d->members && d->members > 1; i++) {
        char text[40];
        snprintf(text, sizeof text, "member %lld", (long long)d->keyed[i]);
        width = fmax(width, key_width(d->axes.canvas, text));
        if (show) {
            draw_key_entry(&d->axes, i, distinct_colour(i), 1, text);
        }
    }
    return width;
}

static void compose_title(const struct plot *plot, const struct drawing *d, char title[128]) {
    const long long members = d->members;
    const char *plural = members == 1 ? "" : "s";
    if (plot->kind == PLOT_SECTION) {
        snprintf(title, 128, "Poincar\u00e9 section: %lld crossing%s of %lld member%s",
                 (long long)d->count, d->count == 1 ? "" : "s", members, plural);
    } else if (plot->kind == PLOT_IMAGE) {
        snprintf(title, 128, "Poincar\u00e9 section: an image of %.0f crossings",
                 facts_number(&plot->result->facts, "image", "inside", 0));
    } else if (plot->kind == PLOT_TRAJECTORY) {
        snprintf(title, 128, "Path%s of %lld member%s", plural, members, plural);
    } else {
        snprintf(title, 128, "Final state%s of %lld member%s%s", plural, members, plural,
                 d->spread.count > 2 ? ", with the 95% ellipse" : "");
    }
}

static void choose_shades(const struct plot *plot, const char *name, struct drawing *d) {
    colour plain;
    const bool wants_bar = plot->colour_label || plot->colour_scaling || d->shade.fixed;
    d->is_plain = is_plain_colour(plot, &plain);
    d->shade.whole = strcmp(name, "member") == 0;
    d->shows_fates = plot->kind == PLOT_SCATTER && !wants_bar &&
                     (strcmp(name, "status") == 0 ||
                      (d->shade.whole && !plot->colour && d->fates[FATE_OK] < (double)d->count &&
                       d->members > MOST_IN_KEY));
    d->has_key = d->shade.whole && d->members <= MOST_IN_KEY && !d->is_plain && !wants_bar &&
                 plot->kind != PLOT_IMAGE;
    for (int i = 0; i < SHADES; i++) {
        d->shades[i] = d->is_plain ? plain : spectrum_colour((i + 0.5) / SHADES);
    }
    settle_shades(plot, name, &d->shade);
}

/* Draws it if `show` is set, and returns its width. */
static double add_key(struct drawing *d, bool show) {
    if (d->shows_fates || d->is_plain) {
        return d->shows_fates ? fate_key(d->result, &d->axes, d->fates, show) : 0;
    }
    if (show && !d->has_key) {
        draw_colour_bar(&d->axes, &d->shade, spectrum_colour);
    }
    return d->has_key ? member_key(d, show) : COLOUR_BAR_WIDTH;
}

static void settle_ranges(struct drawing *d, const struct limits *limits, bool over_time) {
    struct scale *scales[] = {&d->axes.x, &d->axes.y};
    for (int i = 0; i < 2 && d->spread.count == 0; i++) {
        scale_include(scales[i], d->of_failed[i].low);
        scale_include(scales[i], d->of_failed[i].high);
    }
    include_limits(&d->axes, &d->axes.y, limits);
    scale_pad(&d->axes.x, over_time && d->fates[FATE_OK] == (double)d->count ? 0 : 0.025);
    scale_pad(&d->axes.y, 0.025);
}

/* `names` are those of the axes and the colours, as a reader knows them. */
static tumble_status draw_points(const struct plot *plot, const struct canvas *canvas,
                                 const char *const *names, struct points *points) {
    char title[128] = "";
    struct drawing d = {.result = plot->result,
                        .axes = plot_axes(plot, canvas, names[0], names[1], title),
                        .shade = start_shades(plot, names[2]),
                        .of_failed = {scale_start("", NULL), scale_start("", NULL)}};
    TRY(points_each(points, survey, &d));
    if (d.count == 0) {
        return fail(
            TUMBLE_BAD_INPUT,
            "%s: no member has a finite %s and %s to draw; `tumble info` counts them by status",
            plot->result->path, names[0], names[1]);
    }
    compose_title(plot, &d, title);
    choose_shades(plot, names[2], &d);
    if (plot->orbits) {
        explain_orbits(&d.axes);
    }
    const bool has_outlines = plot->kind == PLOT_SCATTER && d.spread.count > 2;
    const bool is_place =
        has_outlines && is_position(plot->result, names[0]) && is_position(plot->result, names[1]);
    const struct limits limits = plot->kind == PLOT_TRAJECTORY
                                     ? limits_on(plot->result, names[1], true)
                                     : (struct limits){0};
    if (is_place) {
        TRY(find_circles(&d.spread, points, &d.axes));
    }
    if (has_outlines) {
        add_outlines(&d.spread, &d.axes, false);
    }
    settle_ranges(&d, &limits, strcmp(names[0], "t") == 0 && plot->kind == PLOT_TRAJECTORY);
    (is_place ? axes_lay_out_equal : axes_lay_out)(&d.axes, add_key(&d, false));
    axes_begin(&d.axes);
    shade_limits(&d.axes, &d.axes.y, &limits);
    draw_limits(&d.axes, &d.axes.y, &limits);
    TRY(draw_marks(&d, plot, points));
    if (plot->orbits) {
        TRY(mark_orbits(plot, &d.axes, names));
    }
    if (has_outlines) {
        add_outlines(&d.spread, &d.axes, true);
    }
    axes_end(&d.axes);
    add_key(&d, true);
    return TUMBLE_OK;
}

/* A section is coloured by the final value of a chaos indicator, since a crossing has none. */
static tumble_status open_and_draw(const struct plot *plot, const struct canvas *canvas,
                                   enum table table, const char **names) {
    colour plain;
    char final[128];
    names[2] = is_plain_colour(plot, &plain) ? "member" : names[2];
    snprintf(final, sizeof final, "final.%s", names[2]);
    const bool is_final = table != TABLE_TRAJECTORY && is_indicator(plot->result, names[2]);
    const char *const sources[] = {table == TABLE_IMAGE ? "x" : names[0],
                                   table == TABLE_IMAGE ? "y" : names[1],
                                   is_final ? final : names[2], NULL};
    struct points points;
    tumble_status status = points_open(plot->result, table, sources, &points);
    points.independent = plot->kind == PLOT_SCATTER;
    points.with_failed = plot->kind == PLOT_SCATTER || plot->kind == PLOT_TRAJECTORY;
    if (status == TUMBLE_OK && plot->kind == PLOT_SCATTER) {
        status = points_tell_misses(&points);
    }
    if (status == TUMBLE_OK) {
        status = draw_points(plot, canvas, names, &points);
    }
    points_close(&points);
    return status;
}

/* A pixel has the colour of its lowest member, or of its `count`. */
tumble_status draw_image(const struct plot *plot, const struct canvas *canvas) {
    const tumble_facts *facts = &plot->result->facts;
    const struct stored_table *table = NULL;
    const char *colour_name = plot->colour ? plot->colour : study_choice(plot, "color");
    const char *names[] = {tumble_facts_find(facts, "image", "x"),
                           tumble_facts_find(facts, "image", "y"),
                           colour_name ? colour_name : "member"};
    TRY(result_table(plot->result, table_names[TABLE_IMAGE], &table));
    if (table->width != IMAGE_COLUMNS || !names[0] || !names[1]) {
        return fail(TUMBLE_BAD_INPUT, "%s: its image is damaged", plot->result->path);
    }
    return open_and_draw(plot, canvas, TABLE_IMAGE, names);
}

tumble_status draw_members(const struct plot *plot, const struct canvas *canvas) {
    static const struct {
        enum table table;
        const char *x, *y, *remedy;
    } kinds[] = {
        [PLOT_SECTION] =
            {TABLE_CROSSINGS, "lx", "lz",
             "the study needs a `section` that its members cross, with `columns` to store"},
        [PLOT_TRAJECTORY] = {TABLE_TRAJECTORY, "t", "wx",
                             "the study needs an `output` with trajectories"},
        [PLOT_SCATTER] = {TABLE_FINAL, "wx", "wy", "no member was finished"}};
    const enum table table = kinds[plot->kind].table;
    if (plot->result->tables[table].rows == 0) {
        return fail(TUMBLE_BAD_INPUT, "%s: the table %s is empty; %s", plot->result->path,
                    table_names[table], kinds[plot->kind].remedy);
    }
    const struct stored_table *stored = &plot->result->tables[table];
    const bool rigid = table_column(&plot->result->tables[TABLE_FINAL], "wx") >= 0;
    const bool over_time = plot->kind == PLOT_TRAJECTORY;
    const char *x = study_choice(plot, "x");
    x = x && plot->kind == PLOT_SCATTER && strcmp(x, "t") == 0 ? NULL : x;
    const char *const choices[][3] = {
        {plot->x, x, rigid || over_time ? kinds[plot->kind].x : "l_1_3"},
        {plot->y, study_choice(plot, "y"), rigid ? kinds[plot->kind].y : "l_1_2"},
        {plot->colour, study_choice(plot, "color"), "member"}};
    const char *names[4] = {0};
    for (int i = 0; i < 3; i++) {
        names[i] = choices[i][0] ? choices[i][0] : choices[i][1] ? choices[i][1] : choices[i][2];
    }
    /* A section that stores few columns shows its first two, unless it is told otherwise. */
    for (int i = 0; i < 2 && plot->kind == PLOT_SECTION; i++) {
        if (!choices[i][0] && table_column(stored, names[i]) < 0 &&
            table_column(&plot->result->tables[TABLE_INPUTS], names[i]) < 0) {
            const bool has_two = stored->width > ROW_COLUMNS + 1;
            names[i] = stored->names[has_two ? ROW_COLUMNS + i : i ? stored->width - 1 : ROW_TIME];
        }
    }
    return open_and_draw(plot, canvas, table, names);
}
