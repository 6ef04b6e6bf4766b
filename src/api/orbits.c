/* tumble_orbits(): the search, and then one run round each orbit, which writes the result. */
#include "api/run.h"
#include "base/locale.h"
#include "orbits/search.h"
#include "orbits/studies.h"

enum { MOST_RETURNS = 1000 };

static tumble_status search_and_run(struct orbit_search *search, tumble_options *options,
                                    const char *path) {
    struct workload workload = workload_of(search->study, options);
    workload.reduces = false;
    workload.samples = workload.stored_bytes = 0;
    TRY(search_orbits(search, &workload));
    const tumble_study rounds =
        study_of_rounds(search->study, search->returns, shortest_period(search));
    options->search = search;
    return tumble_run(&rounds, options, path);
}

tumble_status tumble_orbits(const tumble_study *study, const tumble_options *given, int returns,
                            const char *path) {
    IN_C_LOCALE;
    tumble_options options = options_or_defaults(given);
    if (returns < 1 || returns > MOST_RETURNS) {
        return fail(TUMBLE_BAD_INPUT, "the returns must be a whole number from 1 to %d",
                    MOST_RETURNS);
    }
    if (options.resume || options.extend || options.ranks.size > 1) {
        return fail(TUMBLE_BAD_INPUT, "a search for orbits has one process, and no checkpoints");
    }
    options.checkpoint = -1;
    TRY(check_for_orbits(study));
    TRY(settle_members(study, &options));
    TRY(check_not_an_input(study->reader.files_read, path));
    TRY(check_target(path, &options));
    struct orbit_search search = {study, &options, returns};
    const tumble_status status = search_and_run(&search, &options, path);
    orbit_search_free(&search);
    return status;
}
