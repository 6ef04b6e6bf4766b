/* tumble run, orbits and merge, and the summary that ends them. */
#include <stdlib.h>
#include <string.h>

#include "cli.h"

#define BACKEND_FLAG \
    { "backend", "NAME", FLAG_OPTION, "auto (default), reference, cpu or cuda", 0 }

static void print_backend(const tumble_facts *facts) {
    const char *isa = tumble_facts_find(facts, "provenance", "isa");
    const char *device = tumble_facts_find(facts, "provenance", "device");
    const char *because = tumble_facts_find(facts, "provenance", "chosen_because");
    const double threads = fact_number(facts, "provenance", "threads");
    const double steps = fact_number(facts, "provenance", "member_steps");
    const double seconds = fact_number(facts, "provenance", "seconds");
    printf("back end  %s (", tumble_facts_find(facts, "provenance", "backend"));
    if (device) {
        put_plain(device, stdout);
    } else {
        printf("%s%s%.0f thread%s", isa ? isa : "", isa ? ", " : "", threads,
               threads == 1 ? "" : "s");
    }
    if (fact_number(facts, "provenance", "ranks") > 1) {
        printf(" on each of %.0f ranks", fact_number(facts, "provenance", "ranks"));
    }
    printf(")%s%s\n", because ? ", chosen by auto: " : "", because ? because : "");
    printf("speed     %s member-steps/s (%s in %s)\n", count_figure(steps / seconds).text,
           count_figure(steps).text, time_figure(seconds).text);
}

/* The group's facts that are not zero, or all of them for the drift. */
static void print_line(const tumble_facts *facts, const char *heading, const char *group) {
    const bool drift = strcmp(group, "drift") == 0;
    int printed = 0;
    for (size_t i = 0; i < tumble_facts_count(facts); i++) {
        const char *key = tumble_facts_key(facts, i);
        const char *value = tumble_facts_value(facts, i);
        if (strcmp(tumble_facts_group(facts, i), group) != 0 ||
            (!drift && strcmp(value, "0") == 0)) {
            continue;
        }
        printf(printed == 0                ? "%-10s"
               : drift && printed % 3 == 0 ? ",\n          "
                                           : ", ",
               heading);
        if (drift) {
            printf("%s %.1e", key, strtod(value, NULL));
        } else {
            printf("%s %s", value, key);
        }
        printed++;
    }
    fputs(printed ? "\n" : "", stdout);
}

static void print_advice(const tumble_facts *facts) {
    for (size_t i = 0; i < tumble_facts_count(facts); i++) {
        const char *key = tumble_facts_key(facts, i);
        if (strcmp(tumble_facts_group(facts, i), "advice") != 0) {
            continue;
        }
        if (strcmp(key, "step_error") == 0) {
            printf("warning   %s\n", tumble_facts_value(facts, i));
        } else {
            printf("          %s: %s\n", key, tumble_facts_value(facts, i));
        }
    }
}

static void print_accuracy(const tumble_facts *facts) {
    if (tumble_facts_find(facts, "accuracy", "step_error")) {
        printf("accuracy  one step and two halves differ by %.1e at most\n",
               fact_number(facts, "accuracy", "step_error"));
    }
    if (tumble_facts_find(facts, "", "tolerance")) {
        printf("accuracy  tolerance %g at order %.0f; steps a member: mean %.0f, most %.0f, "
               "rejected %.0f\n",
               fact_number(facts, "", "tolerance"), fact_number(facts, "", "order"),
               fact_number(facts, "accuracy", "mean_steps"), fact_number(facts, "", "steps"),
               fact_number(facts, "accuracy", "mean_rejected"));
    }
}

static void print_image(const tumble_facts *facts) {
    if (tumble_facts_find(facts, "image", "inside")) {
        printf("image     %.0f crossings in %.0f pixels; %.0f outside its ranges\n",
               fact_number(facts, "image", "inside"), fact_number(facts, "rows", "image"),
               fact_number(facts, "image", "outside"));
    }
}

static void print_stops(const tumble_result *result) {
    static const char *const columns[] = {"condition", "probability", "low", "high", "unknown"};
    const int64_t rows = (int64_t)fact_number(tumble_result_facts(result), "rows", "stops");
    for (int64_t row = 0; row < rows; row++) {
        double at[5] = {0};
        for (int c = 0; c < 5; c++) {
            tumble_result_read(result, "stops", columns[c], row, 1, &at[c]);
        }
        const char *condition = tumble_result_label(result, "stops", columns[0], at[0]);
        fputs("stop      ", stdout);
        put_plain(condition ? condition : "", stdout);
        printf(": probability %.4g (95%% interval %.4g to %.4g", at[1], at[2], at[3]);
        if (at[4] > 0) {
            printf(", which allows for the unknown fate of %.0f failed member%s", at[4],
                   at[4] == 1 ? "" : "s");
        }
        puts(")");
    }
}

static int summarise(const char *path) {
    tumble_result *result = NULL;
    if (tumble_result_open(path, &result) != TUMBLE_OK) {
        return conclude(TUMBLE_FAILED);
    }
    const tumble_facts *facts = tumble_result_facts(result);
    print_backend(facts);
    print_line(facts, "members", "counts");
    print_advice(facts);
    print_accuracy(facts);
    print_line(facts, "drift", "drift");
    if (fact_number(facts, "rows", "crossings") > 0) {
        printf("section   %.0f crossings\n", fact_number(facts, "rows", "crossings"));
    }
    if (tumble_facts_find(facts, "", "returns")) {
        printf("orbits    %.0f stable and %.0f unstable, without their duplicates\n",
               fact_number(facts, "", "stable_orbits"), fact_number(facts, "", "unstable_orbits"));
    }
    print_image(facts);
    print_stops(result);
    fputs("result    ", stdout);
    put_plain(path, stdout);
    putchar('\n');
    const double failed = fact_number(facts, "counts", "invalid") +
                          fact_number(facts, "counts", "not-converged") +
                          fact_number(facts, "counts", "not-finite");
    tumble_result_free(result);
    return failed > 0 ? EXIT_MEMBERS_FAILED : EXIT_DONE;
}

static int run_study(const tumble_study *study, tumble_options *options, const char *path) {
    set_ranks(options);
    watch_progress(options);
    const tumble_status status = tumble_run(study, options, path);
    end_progress();
    const int code = status != TUMBLE_OK ? conclude(status)
                     : own_rank() == 0   ? summarise(path)
                                         : EXIT_DONE;
    if (status == TUMBLE_INTERRUPTED) {
        stop_ranks();
        pass_signal_on();
    }
    /* A rank that only learnt of the first one's refusal leaves it time to say why. */
    leave_ranks(status == TUMBLE_OK || !*tumble_error() ? 0 : code);
    return code;
}

static int run(const struct arguments *arguments) {
    tumble_study *study = NULL;
    tumble_options *options = NULL;
    bool speaks = false;
    if (!flag_value(arguments, "no-mpi") && join_ranks() != EXIT_DONE) {
        return EXIT_BAD_INPUT;
    }
    char *beside = renamed(arguments->operands[0], ".h5");
    const tumble_status status = open_study(arguments, &study, &options);
    int code = EXIT_BAD_INPUT;
    if (all_ranks_ready(status == TUMBLE_OK, &speaks)) {
        code =
            run_study(study, options,
                      flag_value(arguments, "output") ? flag_value(arguments, "output") : beside);
    } else {
        code = speaks ? conclude(status) : code;
        leave_ranks(0);
    }
    tumble_study_free(study);
    tumble_options_free(options);
    free(beside);
    return code;
}

static int orbits(const struct arguments *arguments) {
    const char *given = flag_value(arguments, "returns");
    char *end = NULL;
    const long returns = strtol(given ? given : "1", &end, 10);
    char *beside = renamed(arguments->operands[0], "-orbits.h5");
    const char *path = flag_value(arguments, "output") ? flag_value(arguments, "output") : beside;
    tumble_study *study = NULL;
    tumble_options *options = NULL;
    tumble_status status = open_study(arguments, &study, &options);
    if (status == TUMBLE_OK) {
        watch_progress(options);
        status =
            tumble_orbits(study, options, *end || returns != (int)returns ? 0 : (int)returns, path);
        end_progress();
    }
    const int code = status == TUMBLE_OK ? summarise(path) : conclude(status);
    if (status == TUMBLE_INTERRUPTED) {
        pass_signal_on();
    }
    tumble_study_free(study);
    tumble_options_free(options);
    free(beside);
    return code;
}

const struct command orbits_command = {
    "orbits",
    "STUDY",
    1,
    1,
    "finds periodic orbits from the members' starts",
    "Takes each member's start as a guess, and solves for an orbit that closes on the study's "
    "section.\nThe table `orbits` has their periods and Floquet multipliers, and `final` their "
    "points.",
    orbits,
    {{"output", "FILE", FLAG_OWN, "the result; the default is the study's name with -orbits.h5",
      'o'},
     {"returns", "K", FLAG_OWN, "to the section, after which an orbit closes; the default is 1", 0},
     SET_FLAG,
     BACKEND_FLAG,
     THREADS_FLAG,
     ISA_FLAG,
     DEVICE_FLAG,
     MEMBERS_FLAG,
     {"force", NULL, FLAG_OPTION, "replaces an existing result", 0}}};

static int merge(const struct arguments *arguments) {
    const char *path = flag_value(arguments, "output");
    tumble_options *options = NULL;
    if (!path) {
        return complain("merge needs a name for its result; add -o FILE");
    }
    tumble_status status = open_options(arguments, &options);
    status = status == TUMBLE_OK ? tumble_merge(arguments->operands, options, path) : status;
    tumble_options_free(options);
    return status == TUMBLE_OK ? summarise(path) : conclude(status);
}

const struct command merge_command = {
    "merge",
    "PART...",
    1,
    1 << 30,
    "joins results of --members ranges into one",
    "Joins parts of one study, in any order, into the result that one run would have given. They "
    "must\ncover its ensemble with no gap and no overlap.",
    merge,
    {{"output", "FILE", FLAG_OWN, "the result", 'o'},
     {"force", NULL, FLAG_OPTION, "replaces an existing result", 0}}};

const struct command run_command = {
    "run",
    "STUDY",
    1,
    1,
    "integrates a study and writes its result",
    "Integrates every member of the study, and writes one HDF5 file. No flag but --set changes "
    "a\nmember's bits.",
    run,
    {{"output", "FILE", FLAG_OWN, "the result; the default is the study's name with .h5, here",
      'o'},
     SET_FLAG,
     BACKEND_FLAG,
     THREADS_FLAG,
     ISA_FLAG,
     DEVICE_FLAG,
     MEMBERS_FLAG,
     {"batch", "N", FLAG_OPTION, "the most members that a worker holds at a time", 0},
     {"checkpoint", "SECONDS", FLAG_OPTION,
      "between checkpoints (60), or never; Ctrl-C and SIGTERM write one", 0},
     {"resume", NULL, FLAG_OPTION, "goes on from the checkpoint, or starts afresh if there is none",
      0},
     {"force", NULL, FLAG_OPTION,
      "replaces an existing result; without --resume, an unfinished one too", 0},
     {"mismatch", "WHAT", FLAG_OPTION,
      "warn (default), refuse or ignore, if a custom force contradicts its potential", 0},
     {"no-mpi", NULL, FLAG_OWN, "runs alone, even as a rank of mpirun", 0}}};
