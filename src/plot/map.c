/* A final value over a grid of two inputs, such as a map of chaos. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "plot/plot.h"
#include "plot/points.h"

enum { LONGEST_SIDE = 8192 };

struct map {
    struct scale sides[2], shade;
    int cells[2];
    struct tile {
        double sum, count; /* of the members in it */
    } * tiles;
};

static void survey(void *context, const struct points *point) {
    struct map *map = context;
    scale_include(&map->sides[0], point->at[0]);
    scale_include(&map->sides[1], point->at[1]);
}

static void add_member(void *context, const struct points *point) {
    struct map *map = context;
    long at[2];
    for (int i = 0; i < 2; i++) {
        at[i] = lround(fmin(fmax(scale_share(&map->sides[i], point->at[i]), 0), 1) *
                       (map->cells[i] - 1));
    }
    struct tile *tile = &map->tiles[(map->cells[1] - 1 - at[1]) * map->cells[0] + at[0]];
    tile->sum += point->at[2];
    tile->count++;
}

static void paint(const struct map *map, const struct axes *axes, const double edges[2][2]) {
    cairo_t *cr = axes->canvas->cr;
    cairo_surface_t *image =
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, map->cells[0], map->cells[1]);
    uint32_t *pixels = (uint32_t *)(void *)cairo_image_surface_get_data(image);
    for (long i = 0; pixels && i < (long)map->cells[0] * map->cells[1]; i++) {
        const struct tile *tile = &map->tiles[i];
        const colour c =
            tile->count > 0
                ? heat_colour(fmin(fmax(scale_share(&map->shade, tile->sum / tile->count), 0), 1))
                : (colour){0.85, 0.85, 0.85};
        pixels[i] = (uint32_t)(255 * c.red) << 16 | (uint32_t)(255 * c.green) << 8 |
                    (uint32_t)(255 * c.blue);
    }
    cairo_surface_mark_dirty(image);
    const double left = axes_x(axes, edges[0][0]);
    const double top = axes_y(axes, edges[1][1]);
    cairo_translate(cr, left, top);
    cairo_scale(cr, fmax(axes_x(axes, edges[0][1]) - left, 1e-3) / map->cells[0],
                fmax(axes_y(axes, edges[1][0]) - top, 1e-3) / map->cells[1]);
    cairo_set_source_surface(cr, image, 0, 0);
    cairo_pattern_set_filter(cairo_get_source(cr), CAIRO_FILTER_NEAREST);
    cairo_paint(cr);
    cairo_surface_destroy(image);
}

static tumble_status fill_and_draw(const struct plot *plot, const struct canvas *canvas,
                                   const char *const *names, struct map *map,
                                   struct points *points) {
    const char *const grids[] = {names[0], names[1], NULL};
    TRY(points_open(plot->result, TABLE_INPUTS, grids, points));
    TRY(points_each(points, survey, map));
    points_close(points);
    scale_pad(&map->sides[0], 0);
    scale_pad(&map->sides[1], 0);
    TRY(points_open(plot->result, TABLE_FINAL, names, points));
    points_use_inputs(points, 2);
    TRY(points_each(points, add_member, map));
    for (long i = 0; i < (long)map->cells[0] * map->cells[1]; i++) {
        scale_include(&map->shade, map->tiles[i].sum / map->tiles[i].count);
    }
    settle_shades(plot, names[2], &map->shade);

    char title[160];
    double edges[2][2];
    snprintf(title, sizeof title, "Final %.64s over a grid of %d \u00d7 %d", names[2],
             map->cells[0], map->cells[1]);
    struct axes axes = plot_axes(plot, canvas, names[0], names[1], title);
    for (int i = 0; i < 4; i++) {
        const struct scale *side = &map->sides[i / 2];
        const int gaps = map->cells[i / 2] - 1;
        const double half = (side->high - side->low) / gaps / 2;
        scale_include(i / 2 ? &axes.y : &axes.x,
                      edges[i / 2][i % 2] = i % 2 ? side->high + half : side->low - half);
    }
    scale_pad(&axes.x, 0);
    scale_pad(&axes.y, 0);
    axes_lay_out(&axes, COLOUR_BAR_WIDTH);
    axes_begin(&axes);
    paint(map, &axes, (const double(*)[2])edges);
    axes_end(&axes);
    draw_colour_bar(&axes, &map->shade, heat_colour);
    return TUMBLE_OK;
}

static const char *side_name(const struct plot *plot, const char *given, const char *key,
                             const char *other) {
    const char *chosen = study_choice(plot, key);
    const char *first = grid_name(plot->result, 0);
    if (given || (chosen && tumble_facts_find(&plot->result->facts, "grids", chosen))) {
        return given ? given : chosen;
    }
    return first && other && strcmp(first, other) == 0 ? grid_name(plot->result, 1) : first;
}

tumble_status draw_map(const struct plot *plot, const struct canvas *canvas) {
    const tumble_result *result = plot->result;
    const char *x = side_name(plot, plot->x, "x", plot->y);
    const char *value = plot->colour ? plot->colour : study_choice(plot, "color");
    value = value ? value
            : table_column(&result->tables[TABLE_FINAL], "megno") >= 0
                ? "megno"
                : lone_variable(&(struct plot){result});
    const char *const names[] = {x, side_name(plot, plot->y, "y", x), value, NULL};
    struct map map = {{scale_start("", NULL), scale_start("", NULL)}, start_shades(plot, value)};
    for (int i = 0; i < 2; i++) {
        const double cells = names[i] ? facts_number(&result->facts, "grids", names[i], 0) : 0;
        if (!(cells >= 2 && cells <= LONGEST_SIDE)) {
            return fail(TUMBLE_BAD_INPUT,
                        "%s: a map needs two inputs that are grids of 2 to %d values", result->path,
                        LONGEST_SIDE);
        }
        map.cells[i] = (int)cells;
    }
    /* A part of an ensemble spans less than its grids, and its members would land in wrong
     * cells.
     */
    if (facts_number(&result->facts, "", "members", 0) !=
        facts_number(&result->facts, "", "ensemble_members", 0)) {
        return fail(TUMBLE_BAD_INPUT,
                    "%s: a map needs the whole ensemble; draw a part with --kind scatter",
                    result->path);
    }
    struct points points = {0};
    map.tiles = calloc((size_t)map.cells[0] * (size_t)map.cells[1], sizeof *map.tiles);
    const tumble_status status =
        map.tiles ? fill_and_draw(plot, canvas, names, &map, &points) : out_of_memory();
    points_close(&points);
    free(map.tiles);
    return status;
}
