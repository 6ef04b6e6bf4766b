/* tumble_result_plot(): the choice of plot, and what all kinds share. */
#include "plot/plot.h"

#include <math.h>
#include <string.h>

#include "base/file.h"
#include "base/fork.h"
#include "base/locale.h"
#include "base/names.h"
#include "base/number.h"
#include "study/study.h"

struct axes plot_axes(const struct plot *plot, const struct canvas *canvas, const char *x,
                      const char *y, const char *title) {
    struct axes axes = {.canvas = canvas,
                        .x = scale_start(plot->x_label ? plot->x_label : x, plot->x_range),
                        .y = scale_start(plot->y_label ? plot->y_label : y, plot->y_range),
                        .title = plot->title ? plot->title : title};
    const tumble_facts *facts = &plot->result->facts;
    axes.x.unit = plot->x_label ? NULL : tumble_facts_find(facts, "units", x);
    axes.y.unit = plot->y_label ? NULL : tumble_facts_find(facts, "units", y);
    axes.y.points_down = plot->y_direction
                             ? plot->y_direction == DIRECTION_DOWN
                             : plot->kind != PLOT_MAP && note_on(plot->result, "down", y);
    axes.x.logarithmic = plot->x_scaling == SCALING_LOG;
    axes.y.logarithmic = plot->y_scaling == SCALING_LOG;
    const bool all_ok =
        facts_number(facts, "counts", "ok", 0) == facts_number(facts, "", "members", 0);
    for (int status = 0; !all_ok && status < STATUSES; status++) {
        const double count = facts_number(facts, "counts", member_status_names[status], 0);
        const size_t used = strlen(axes.remark);
        if (count > 0) {
            snprintf(axes.remark + used, sizeof axes.remark - used, "%s%.0f %s",
                     used ? ", " : "members: ", count, member_status_names[status]);
        }
    }
    return axes;
}

const char *study_choice(const struct plot *plot, const char *key) {
    return tumble_facts_find(&plot->result->facts, "plot", key);
}

const char *note_on(const tumble_result *result, const char *what, const char *name) {
    return tumble_facts_find(&result->facts, "plot", make_path("%s.%s", what, name).text);
}

double count_misses(const tumble_result *result) {
    return facts_number(&result->facts, "plot", "misses", 0);
}

struct circle circle_for(const tumble_result *result, const char *name) {
    const char *period = note_on(result, "period", name);
    const char *centre = note_on(result, "centre", name);
    return period && centre ? (struct circle){read_number(period, NULL), read_number(centre, NULL)}
                            : (struct circle){0};
}

bool is_position(const tumble_result *result, const char *name) {
    const struct stored_table *final = &result->tables[TABLE_FINAL];
    const int column = table_column(final, name) - ROW_COLUMNS;
    return table_column(final, "pz") == ROW_COLUMNS + COLUMN_P_LAST && column >= COLUMN_X &&
           column <= COLUMN_X_LAST;
}

bool is_added_column(const tumble_result *result, int column) {
    const int width = result->tables[TABLE_FINAL].width;
    return column < width && column >= facts_number(&result->facts, "plot", "first_added", width) &&
           column < facts_number(&result->facts, "plot", "end_added", width);
}

const char *lone_variable(const struct plot *plot) {
    const struct stored_table *final = &plot->result->tables[TABLE_FINAL];
    const char *chosen = study_choice(plot, "y");
    if (plot->y || (plot->x && strcmp(plot->x, "t") != 0) || (plot->x && plot->kind != PLOT_FAN)) {
        return plot->y ? plot->y : plot->x;
    }
    if (chosen && table_column(final, chosen) >= ROW_COLUMNS) {
        return chosen;
    }
    int last = final->width - 1;
    while (last > 0 && !is_added_column(plot->result, last)) {
        last--;
    }
    return last > 0 && strcmp(final->names[last], "stop") != 0 ? final->names[last]
           : table_column(final, "wx") >= 0                    ? "wx"
                                                               : "l_1_2";
}

const char *grid_name(const tumble_result *result, int index) {
    for (size_t i = 0; i < result->facts.count; i++) {
        if (strcmp(result->facts.items[i].group, "grids") == 0 && index-- == 0) {
            return result->facts.items[i].key;
        }
    }
    return NULL;
}

static bool is_grid(const struct plot *plot, const char *given, const char *key) {
    const char *name = given ? given : study_choice(plot, key);
    return name ? tumble_facts_find(&plot->result->facts, "grids", name) != NULL
                : table_column(&plot->result->tables[TABLE_FINAL], "megno") >= 0;
}

static enum plot_kind fitting_kind(const struct plot *plot) {
    const struct stored_table *tables = plot->result->tables;
    if (!plot->orbits && grid_name(plot->result, 1) && is_grid(plot, plot->x, "x") &&
        is_grid(plot, plot->y, "y")) {
        return PLOT_MAP;
    }
    if (tables[TABLE_CROSSINGS].rows > 0) {
        return PLOT_SECTION;
    }
    if (tables[TABLE_IMAGE].rows > 0 && !plot->x && !plot->y) {
        return PLOT_IMAGE;
    }
    if (tables[TABLE_SENSITIVITY].rows > 0 && !plot->x) {
        return PLOT_SENSITIVITY;
    }
    return tables[TABLE_TRAJECTORY].rows > 0 ? PLOT_TRAJECTORY : PLOT_SCATTER;
}

tumble_status render_plot(const struct plot *plot, struct canvas *canvas) {
    static tumble_status (*const drawers[])(const struct plot *, const struct canvas *) = {
        draw_members,   draw_members,     draw_members,    draw_fan,
        draw_histogram, draw_sensitivity, draw_drift,      draw_map,
        draw_image,     draw_regression,  draw_convergence};
    canvas_begin(canvas);
    const tumble_status drawn = drawers[plot->kind](plot, canvas);
    const tumble_status finished = canvas_finish(canvas);
    return drawn == TUMBLE_OK ? finished : drawn;
}

static tumble_status draw_to_file(const struct plot *plot, struct canvas *canvas,
                                  const char *path) {
    tumble_status status = render_plot(plot, canvas);
    if (status == TUMBLE_OK) {
        status = write_file(path, canvas->bytes.data, canvas->bytes.size);
    }
    text_free(&canvas->bytes);
    return status;
}

tumble_status tumble_result_plot(const tumble_result *result, const char *const *settings,
                                 const char *path) {
    IN_C_LOCALE;
    DELAYS_FORKS; /* Cairo and fontconfig have locks. */
    static const char *const endings[] = {".png", ".svg", ".pdf", NULL};
    const char *ending = strrchr(path, '.');
    const int format = ending ? find_name_any_case(endings, ending) : -1;
    if (format < 0) {
        return fail(TUMBLE_BAD_INPUT, "%s: a picture's name must end in .png, .svg or .pdf", path);
    }
    if (same_file(path, result->path)) {
        return fail(TUMBLE_BAD_INPUT, "%s is the result itself; give the picture another name",
                    path);
    }
    TRY(check_not_an_input(files_read_for(&result->facts), path));
    struct canvas canvas = {.format = (enum picture_format)format,
                            .width = 7 * 72,
                            .height = 5 * 72,
                            .pixels = 300.0 / 72};
    struct plot plot = {result, PLOT_AUTO};
    for (int i = 0; settings && settings[i]; i++) {
        TRY(apply_setting(settings[i], &plot, &canvas));
    }
    if (canvas.width * canvas.height * canvas.pixels * canvas.pixels > 1e8 ||
        fmax(canvas.width, canvas.height) * canvas.pixels > 30000) {
        return fail(TUMBLE_BAD_INPUT,
                    "the picture would have too many pixels; lower its size or its dpi");
    }
    plot.kind = plot.kind == PLOT_AUTO ? fitting_kind(&plot) : plot.kind;
    TRY(check_settings(&plot));
    if (canvas.zoom > 0 && fmin(canvas.width, canvas.height) < 140 * canvas.zoom) {
        return fail(TUMBLE_BAD_INPUT,
                    "text of that font-size leaves the plot no room; lower it, or raise the size");
    }
    return draw_to_file(&plot, &canvas, path);
}
