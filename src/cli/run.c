/* The commands that write a result: run, orbits, replay and merge. */
#include <stdlib.h>
#include <string.h>

#include "cli.h"

#define BACKEND_FLAG \
    { "backend", "NAME", FLAG_OPTION, "auto (default), reference, cpu or cuda", 0 }

#define REQUIRE_FLAG \
    { "require", "P", FLAG_OPTION, "exits with 4 if a requirement's lower bound is under P", 0 }

static int run_study(const tumble_study *study, tumble_options *options, const char *path,
                     const char *required) {
    set_ranks(options);
    watch_progress(options);
    const tumble_status status = tumble_run(study, options, path);
    end_progress();
    const int code = status != TUMBLE_OK ? conclude(status)
                     : own_rank() == 0   ? summarise(path, required, true)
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
    char *path = output_path(arguments, ".h5");
    const tumble_status status = open_study(arguments, &study, &options);
    int code = EXIT_BAD_INPUT;
    if (all_ranks_ready(status == TUMBLE_OK, &speaks)) {
        code = run_study(study, options, path, flag_value(arguments, "require"));
    } else {
        code = speaks ? conclude(status) : code;
        leave_ranks(0);
    }
    tumble_study_free(study);
    tumble_options_free(options);
    free(path);
    return code;
}

/* For the commands that have one process. */
static int end_alone(tumble_status status, const char *path, bool has_read_study) {
    end_progress();
    const int code = status == TUMBLE_OK ? summarise(path, NULL, has_read_study) : conclude(status);
    if (status == TUMBLE_INTERRUPTED) {
        pass_signal_on();
    }
    return code;
}

static int orbits(const struct arguments *arguments) {
    const char *given = flag_value(arguments, "returns");
    char *end = NULL;
    const long returns = strtol(given ? given : "1", &end, 10);
    char *path = output_path(arguments, "-orbits.h5");
    tumble_study *study = NULL;
    tumble_options *options = NULL;
    tumble_status status = open_study(arguments, &study, &options);
    if (status == TUMBLE_OK) {
        watch_progress(options);
        status =
            tumble_orbits(study, options, *end || returns != (int)returns ? 0 : (int)returns, path);
    }
    const int code = end_alone(status, path, true);
    tumble_study_free(study);
    tumble_options_free(options);
    free(path);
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

static int replay(const struct arguments *arguments) {
    const size_t count = (size_t)arguments->operand_count - 1;
    int64_t members[count];
    const char *settings[arguments->flag_count + 1];
    for (size_t i = 0; i < count; i++) {
        const char *word = arguments->operands[i + 1];
        if (!*word || word[strspn(word, "0123456789")]) {
            return complain("a member is a whole number from 0, not '%s'", word);
        }
        members[i] = strtoll(word, NULL, 10);
    }
    list_study_settings(arguments, settings);
    char *path = output_path(arguments, "-paths.h5");
    tumble_result *result = NULL;
    tumble_options *options = NULL;
    tumble_status status = open_options(arguments, &options);
    status = status == TUMBLE_OK ? tumble_result_open(arguments->operands[0], &result) : status;
    if (status == TUMBLE_OK) {
        watch_progress(options);
        status = tumble_replay(result, members, count, settings, options, path);
    }
    const int code = end_alone(status, path, false);
    tumble_result_free(result);
    tumble_options_free(options);
    free(path);
    return code;
}

const struct command replay_command = {
    "replay",
    "RESULT MEMBER...",
    2,
    100000,
    "runs members of a result again, and keeps their paths",
    "Runs these members again, from the result alone and with the same bits. Their paths have a "
    "row at\neach of the study's output times; for more, add --set output.every=T.",
    replay,
    {{"output", "FILE", FLAG_OWN, "the paths; the default is the result's name with -paths.h5",
      'o'},
     SET_FLAG,
     BACKEND_FLAG,
     ISA_FLAG,
     DEVICE_FLAG,
     {"allow-stored-c", NULL, FLAG_OPTION,
      "compiles and runs the custom C that the result has kept", 0},
     {"force", NULL, FLAG_OPTION, "replaces an existing file", 0}}};

static int merge(const struct arguments *arguments) {
    const char *path = flag_value(arguments, "output");
    tumble_options *options = NULL;
    if (!path) {
        return complain("merge needs a name for its result; add -o FILE");
    }
    tumble_status status = open_options(arguments, &options);
    status = status == TUMBLE_OK ? tumble_merge(arguments->operands, options, path) : status;
    tumble_options_free(options);
    return status == TUMBLE_OK ? summarise(path, flag_value(arguments, "require"), false)
                               : conclude(status);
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
     REQUIRE_FLAG,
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
     {"extend", NULL, FLAG_OPTION, "adds the members that a finished result lacks", 0},
     REQUIRE_FLAG,
     {"mismatch", "WHAT", FLAG_OPTION,
      "warn (default), refuse or ignore, if a custom force contradicts its potential", 0},
     {"no-mpi", NULL, FLAG_OWN, "runs alone, even as a rank of mpirun", 0}}};
