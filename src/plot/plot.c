/* tumble_result_plot(): its settings, and the choice of plot. */
#include "plot/plot.h"

#include <math.h>
#include <string.h>

#include "base/file.h"
#include "base/names.h"
#include "base/number.h"

static const char *const kind_names[] = {"section", "trajectory", "scatter", "auto", NULL};

struct axes plot_axes(const struct plot *plot, const struct canvas *canvas, const char *x,
                      const char *y, const char *title) {
    return (struct axes){.canvas = canvas,
                         .x = scale_start(plot->x_label ? plot->x_label : x, plot->x_range),
                         .y = scale_start(plot->y_label ? plot->y_label : y, plot->y_range),
                         .title = plot->title ? plot->title : title};
}

static bool read_pair(const char *text, double pair[2]) {
    const char *middle = NULL;
    const char *end = NULL;
    pair[0] = read_number(text, &middle);
    if (middle == text || *middle != ':') {
        return false;
    }
    pair[1] = read_number(middle + 1, &end);
    return end != middle + 1 && !*end && fabs(pair[0]) < 1e300 && fabs(pair[1]) < 1e300;
}

static tumble_status read_range(const char *name, const char *text, double range[2]) {
    if (!read_pair(text, range) || range[1] - range[0] <= 1e-14 * fabs(range[0]) + 1e-290) {
        return fail(TUMBLE_BAD_INPUT, "%s must be LOW:HIGH, as in -1:2.5, not '%.80s'", name, text);
    }
    return TUMBLE_OK;
}

static tumble_status read_size(const char *text, struct canvas *canvas) {
    double inches[2];
    if (!read_pair(text, inches) || fmin(inches[0], inches[1]) < 2.5 ||
        fmax(inches[0], inches[1]) > 40) {
        return fail(TUMBLE_BAD_INPUT,
                    "size must be WIDTH:HEIGHT, from 2.5 to 40 inches, not '%.80s'", text);
    }
    canvas->width = 72 * inches[0];
    canvas->height = 72 * inches[1];
    return TUMBLE_OK;
}

static tumble_status apply(const char *setting, struct plot *plot, struct canvas *canvas) {
    enum { X, Y, COLOUR, TITLE, X_LABEL, Y_LABEL, X_RANGE, Y_RANGE, KIND, SIZE, DPI };
    static const char *const names[] = {"x",      "y",      "color", "title", "xlabel", "ylabel",
                                        "xrange", "yrange", "kind",  "size",  "dpi",    NULL};
    const char **texts[] = {&plot->x,     &plot->y,       &plot->colour,
                            &plot->title, &plot->x_label, &plot->y_label};
    const size_t length = strcspn(setting, "=");
    const char *value = setting + length + (setting[length] == '=');
    char name[40];
    int index = 0;
    int64_t dpi = 0;
    snprintf(name, sizeof name, "%.*s", (int)length, setting);
    TRY(choose_name(names, name, "plot setting", &index));
    switch (index) {
    case X_RANGE:
    case Y_RANGE:
        return read_range(name, value, index == X_RANGE ? plot->x_range : plot->y_range);
    case KIND:
        TRY(choose_name(kind_names, value, "kind of plot", &index));
        plot->kind = (enum plot_kind)index;
        return TUMBLE_OK;
    case SIZE:
        return read_size(value, canvas);
    case DPI:
        if (!read_whole(value, 30, 1200, &dpi)) {
            return fail(TUMBLE_BAD_INPUT, "dpi must be a whole number from 30 to 1200, not '%.80s'",
                        value);
        }
        canvas->pixels = (double)dpi / 72;
        return TUMBLE_OK;
    default:
        *texts[index] = value;
        return TUMBLE_OK;
    }
}

static enum plot_kind fitting_kind(const tumble_result *result) {
    if (result->tables[TABLE_CROSSINGS].rows > 0) {
        return PLOT_SECTION;
    }
    return result->tables[TABLE_TRAJECTORY].rows > 0 ? PLOT_TRAJECTORY : PLOT_SCATTER;
}

static tumble_status draw_to_file(const struct plot *plot, struct canvas *canvas,
                                  const char *path) {
    canvas_begin(canvas);
    const tumble_status drawn = draw_members(plot, canvas);
    tumble_status status = canvas_finish(canvas);
    status = drawn == TUMBLE_OK ? status : drawn;
    if (status == TUMBLE_OK) {
        status = write_file(path, canvas->bytes.data, canvas->bytes.size);
    }
    text_free(&canvas->bytes);
    return status;
}

tumble_status tumble_result_plot(const tumble_result *result, const char *const *settings,
                                 const char *path) {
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
    struct canvas canvas = {.format = (enum picture_format)format,
                            .width = 7 * 72,
                            .height = 5 * 72,
                            .pixels = 300.0 / 72};
    struct plot plot = {.result = result,
                        .kind = PLOT_AUTO,
                        .x = tumble_facts_find(&result->facts, "plot", "x"),
                        .y = tumble_facts_find(&result->facts, "plot", "y")};
    for (int i = 0; settings && settings[i]; i++) {
        TRY(apply(settings[i], &plot, &canvas));
    }
    if (canvas.width * canvas.height * canvas.pixels * canvas.pixels > 1e8 ||
        fmax(canvas.width, canvas.height) * canvas.pixels > 30000) {
        return fail(TUMBLE_BAD_INPUT,
                    "the picture would have too many pixels; lower its size or its dpi");
    }
    plot.kind = plot.kind == PLOT_AUTO ? fitting_kind(result) : plot.kind;
    return draw_to_file(&plot, &canvas, path);
}
