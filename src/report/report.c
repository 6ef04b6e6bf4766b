/* tumble_result_report(): what goes on the page, and in what order. */
#include <string.h>

#include "base/file.h"
#include "base/fork.h"
#include "base/locale.h"
#include "report/page.h"

/* Nothing scrolls sideways: on a narrow screen, each row of a sheet becomes a list. */
static const char *const HEAD =
    "<!DOCTYPE html>\n<html lang=en>\n<meta charset=utf-8>\n"
    "<meta name=viewport content=\"width=device-width, initial-scale=1\">\n"
    "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; img-src data:; "
    "style-src 'unsafe-inline'\">\n"
    "<style>\n"
    "body { font: 15px/1.45 system-ui, sans-serif; color: #1a1a1a; background: #fff;\n"
    "  max-width: 72rem; margin: 1.2rem auto 3rem; padding: 0 1rem; overflow-wrap: anywhere }\n"
    "h1 { font-size: 1.5rem; margin: 0 } h2 { margin-top: 2rem; border-bottom: 1px solid #ccc }\n"
    "h3 { margin: 2rem 0 .5rem } small, .faint { color: #555; font-weight: normal }\n"
    ".question { font-size: 1.1rem; margin: .4rem 0 1rem }\n"
    ".card { border-left: 6px solid #789; background: #f4f6f8; padding: .6rem .9rem; margin: .6rem "
    "0 }\n"
    ".card p { margin: .25rem 0 0 } .good strong, .bad strong { font-size: 1.25rem }\n"
    ".good { border-color: #1b7f3b; background: #edf7f0 }\n"
    ".bad { border-color: #c0262d; background: #fcefef }\n"
    ".doubt { border-color: #d98200; background: #fff7e8 }\n"
    ".grid { display: grid; gap: .8rem 1.2rem; align-items: center;\n"
    "  grid-template-columns: repeat(auto-fill, minmax(min(26rem, 100%), 1fr)) }\n"
    ".small { grid-template-columns: repeat(auto-fill, minmax(min(16rem, 100%), 1fr)) }\n"
    "img { width: 35rem; max-width: 100% } .grid img { width: 100% }\n"
    "table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums;\n"
    "  margin: .5rem 0 }\n"
    "th, td { padding: 2px 7px; text-align: left; border-bottom: 1px solid #e6e6e6 }\n"
    ".n { text-align: right } td.n { white-space: nowrap } th { min-width: 4em }\n"
    ".sheet th { position: sticky; top: 0; background: #f3f3f3 }\n"
    ".sheet td.n { white-space: normal }\n"
    "summary { cursor: pointer; padding: .35rem 0; font-weight: 600 }\n"
    "pre { background: #f6f6f6; padding: 1rem; white-space: pre-wrap }\n"
    "@media (max-width: 64rem) {\n"
    "  .sheet, .sheet tbody, .sheet tr { display: block } .sheet tr:first-child { display: none }\n"
    "  .sheet tr { border-bottom: 1px solid #ccc; padding: .3rem 0 }\n"
    "  .sheet td { display: inline-block; border: 0; text-align: left }\n"
    "  .sheet td::before { content: attr(title) ' '; color: #666 }\n"
    "}\n"
    "</style>\n";

static void compose(struct report *r) {
    const tumble_facts *facts = &r->result->facts;
    const char *name = tumble_facts_find(facts, "provenance", "study_name");
    const bool is_ensemble =
        facts_number(facts, "", "members", 0) > 1 && !tumble_facts_find(facts, "", "replayed");
    name = !name ? "tumble" : strrchr(name, '/') ? strrchr(name, '/') + 1 : name;
    text_printf(&r->page, "%s", HEAD);
    html_element(&r->page, "title", name);
    html_element(&r->page, "h1", name);
    choose_featured(r);
    add_opening(r);
    add_designs(r);
    add_picture(r, (struct plot){.kind = has(r, TABLE_CROSSINGS) ? PLOT_SECTION : PLOT_IMAGE},
                PICTURE_LARGE, "Poincar\u00e9 section");
    add_picture(r, (struct plot){.kind = PLOT_MAP}, PICTURE_LARGE, "Map over the grid");
    if (has(r, TABLE_ORBITS)) {
        add_heading(r, "Periodic orbits",
                    "From each member's start, with the largest Floquet multiplier.");
        add_sheet(r, TABLE_ORBITS,
                  NAMES("member", "status", "period", "residual", "same_as", "stable",
                        "multiplier_1_re", "multiplier_1_im"),
                  0);
    }
    if (!is_ensemble) {
        add_paths(r, PICTURE_LARGE);
    }
    add_inputs(r);
    if (is_ensemble) {
        add_outcomes(r);
    }
    add_details(r);
    if (r->pictures_left_out > 0) {
        text_printf(&r->page,
                    "<p>To keep this page small, %d pictures are left out. <code>tumble "
                    "plot</code> draws any.</p>\n",
                    r->pictures_left_out);
    }
    text_printf(&r->page, "</html>\n");
}

tumble_status tumble_result_report(const tumble_result *result, const char *path) {
    IN_C_LOCALE;
    DELAYS_FORKS; /* Cairo and fontconfig have locks. */
    const char *ending = strrchr(path, '.');
    if (!ending || find_name_any_case(NAMES(".html", ".htm"), ending) < 0 ||
        same_file(path, result->path)) {
        return fail(TUMBLE_BAD_INPUT,
                    "%s: a report's name must end in .html, and not be the result's", path);
    }
    TRY(check_not_an_input(files_read_for(&result->facts), path));
    struct report report = {result};
    compose(&report);
    tumble_status status = report.status == TUMBLE_OK ? text_status(&report.page) : report.status;
    status = status == TUMBLE_OK ? write_file(path, report.page.data, report.page.size) : status;
    text_free(&report.page);
    return status;
}
