/* tumble: ensembles of rigid bodies and underwater vehicles, by variational Lie-group methods.
 *
 * The library never prints and never exits. A call that can fail returns a tumble_status, and
 * tumble_error() then has the message. A handle that comes back through a `**` argument is the
 * caller's, to give to its _free function, which accepts NULL. A `const char *` belongs to the
 * handle that it came from. A study may be shared between threads; other handles may not. */
#ifndef TUMBLE_TUMBLE_H
#define TUMBLE_TUMBLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#pragma GCC visibility push(default)
#endif

typedef enum {
    TUMBLE_OK = 0,
    TUMBLE_FAILED = 1,      /* a failure at run time */
    TUMBLE_BAD_INPUT = 2,   /* nothing was written */
    TUMBLE_UNAVAILABLE = 3, /* this machine lacks what was asked for; nothing was written */
    TUMBLE_INTERRUPTED = 4  /* the progress callback asked to stop */
} tumble_status;

const char *tumble_version(void);

/* The message of this thread's last failed call. */
const char *tumble_error(void);

/* A program that forks while another thread may be in the library calls these around fork(), if the
 * child is to use it. The first waits until no thread holds a lock that the child would need. */
void tumble_before_fork(void);
void tumble_after_fork_in_parent(void);
void tumble_after_fork_in_child(void);

/* ---- Facts: an ordered list of named values, in groups. The top group is "". ---- */

typedef struct tumble_facts tumble_facts;

size_t tumble_facts_count(const tumble_facts *facts);
/* These three give NULL for an index out of range. */
const char *tumble_facts_group(const tumble_facts *facts, size_t index);
const char *tumble_facts_key(const tumble_facts *facts, size_t index);
const char *tumble_facts_value(const tumble_facts *facts, size_t index);
bool tumble_facts_is_number(const tumble_facts *facts, size_t index);
/* The value, or NULL if there is no such fact. */
const char *tumble_facts_find(const tumble_facts *facts, const char *group, const char *key);
void tumble_facts_free(tumble_facts *facts);

/* What a study may name, each with a description: the groups "models", "methods", "forces",
 * "inputs", "functions", "backends" and "examples". */
tumble_status tumble_catalog(tumble_facts **catalog);

/* The JSON Schema of a study file, as the fact "schema" of the group "". */
tumble_status tumble_schema(tumble_facts **schema);

/* The text of a shipped study. It lasts as long as the library. */
tumble_status tumble_example(const char *name, const char **text);

/* Makes a study of the model in an SDF or URDF file. Its text is the fact "study"; the groups
 * "left_out" and "notes" tell what to check. `settings` is NULL, or a NULL-terminated list of
 * "name=value" with the names of the flags of `tumble import`. */
tumble_status tumble_import(const char *path, const char *const *settings, tumble_facts **imported);

/* ---- Studies ---- */

typedef struct tumble_study tumble_study;

/* Reads and checks a study. `settings` is NULL, or a NULL-terminated list of "dotted.key=YAML"
 * that overrides the file. */
tumble_status tumble_study_load(const char *path, const char *const *settings,
                                tumble_study **study);
/* The same from text. Messages call it `name`, and the paths in it start from that name's folder.
 */
tumble_status tumble_study_parse(const char *text, const char *name, const char *const *settings,
                                 tumble_study **study);
/* The same with members from memory: `rows` rows of one value for each of the NULL-terminated
 * `inputs`, which replace the study's inputs of those names or come before the others. The values
 * are copied. If `text` is NULL, the study is the file `name`. */
tumble_status tumble_study_with_members(const char *text, const char *name,
                                        const char *const *settings, const char *const *inputs,
                                        const double *values, int64_t rows, tumble_study **study);
void tumble_study_free(tumble_study *study);

/* The study with its settings applied, as YAML. */
const char *tumble_study_text(const tumble_study *study);
int64_t tumble_study_members(const tumble_study *study);
/* Warning number `index`, from 0, or NULL after the last. */
const char *tumble_study_warning(const tumble_study *study, size_t index);
/* What a run would do. Samples the first members, and counts those that could not start. */
tumble_status tumble_study_describe(const tumble_study *study, tumble_facts **description);

/* ---- Options of a run. None of them changes a member's bits. ---- */

typedef struct tumble_options tumble_options;

/* Called on the calling thread, about ten times a second, with member-steps done and in all. An
 * adaptive run counts each member's duration as 1,000 of them. Returning false stops the run. While
 * kernels compile and in the final analysis, it gets its last figures again. */
typedef bool tumble_progress_fn(void *context, double done, double total);
/* Called on the calling thread with news for the user, such as why a back end was passed over. */
typedef void tumble_notice_fn(void *context, const char *message);

tumble_status tumble_options_new(tumble_options **options);
void tumble_options_free(tumble_options *options);

/* Sets an option by the name and value that the command's flag has:
 *
 *   backend   auto (default), reference, cpu or cuda
 *   isa       auto (default), avx512, avx2 or portable
 *   arch      sm_90 or the like, for tumble_compile()
 *   device    one CUDA device, from 0; the default is all
 *   threads   1 or more; the default is one for each core that affinity and CPU quota allow
 *   members   A:B, for members A to B-1; either may be left out
 *   batch     the most members that a worker holds at a time
 *   checkpoint  seconds between checkpoints (60), or never
 *   resume    true to go on from a checkpoint, if there is one
 *   force     true to replace an existing result
 *   extend    true to add the members that an existing result lacks
 *   require   a probability for the report to hold each requirement's lower bound to
 *   allow-stored-c  true to let tumble_replay() run the custom C that a result has kept
 *   mismatch  warn (default), refuse or ignore, if a custom force contradicts its potential */
tumble_status tumble_options_set(tumble_options *options, const char *name, const char *value);
void tumble_options_on_progress(tumble_options *options, tumble_progress_fn *call, void *context);
void tumble_options_on_notice(tumble_options *options, tumble_notice_fn *call, void *context);

/* Gives 0, 1, 2, ...: each number once, to whichever process of the run asks first. */
typedef int64_t tumble_ticket_fn(void *context);
/* Waits for every process of the run, and returns the largest of their values, none of which is
 * below zero. It may give up and return -1 if one of them was interrupted. */
typedef int tumble_meet_fn(void *context, int value);

/* Shares the next run among `size` processes that see one file system and all call tumble_run()
 * alike. The local numbers count those on this machine, and pick a GPU. Rank 0 writes the result.
 * If the call fails on one rank, the others may wait for it for ever: end them. */
void tumble_options_team(tumble_options *options, int rank, int size, int local_rank,
                         int local_size, tumble_ticket_fn *ticket, tumble_meet_fn *meet,
                         void *context);

/* ---- Running. `options` may be NULL for the defaults. ---- */

/* Writes the result to `path`, whole or not at all. Members that fail do not fail the call: the
 * result counts them. Until then its work and its checkpoints are in the folder `path`.work. After
 * a fault, the finished members are also kept in a file that the message names. */
tumble_status tumble_run(const tumble_study *study, const tumble_options *options,
                         const char *path);

/* Takes each member's start as a guess, and solves for an orbit that closes after so many returns
 * to the section. The result has the table "orbits", and one round of each orbit in its other
 * tables. A guess that leads to none does not fail the call: its status is "not-converged". */
tumble_status tumble_orbits(const tumble_study *study, const tumble_options *options, int returns,
                            const char *path);

/* Joins results of `members` ranges that cover an ensemble. `parts` ends with NULL. */
tumble_status tumble_merge(const char *const *parts, const tumble_options *options,
                           const char *path);

/* Takes `count` states of the caller's through the study's duration, in place and with no file.
 * State i has the body and forces of member i, counted from the first of the options' members, and
 * its time starts at 0. A state is tumble_study_state_size() doubles:
 *
 *   body      qw qx qy qz  lx ly lz
 *   vehicle   qw qx qy qz  lx ly lz  x y z  px py pz
 *   body-n    R and then L, each n x n by rows
 *
 * The study's own `states` and then its `noise` follow, in its order. The tick at t = 0 updates
 * them, and starts the noise afresh.
 *
 * `statuses` is NULL, or gets a tumble_member_status for each. */
tumble_status tumble_advance(const tumble_study *study, const tumble_options *options,
                             int64_t count, double *states, int *statuses);
size_t tumble_study_state_size(const tumble_study *study);

typedef enum {
    TUMBLE_MEMBER_OK,
    TUMBLE_MEMBER_STOPPED,
    TUMBLE_MEMBER_INFEASIBLE,
    TUMBLE_MEMBER_INVALID,
    TUMBLE_MEMBER_NOT_CONVERGED,
    TUMBLE_MEMBER_NOT_FINITE
} tumble_member_status;

/* Its name in a result, such as "not-converged"; NULL for any other number. */
const char *tumble_member_status_name(int status);

/* Compiles the study's kernel into the cache. If `path` is not NULL, it also writes the kernel
 * there, in the form `emit`: "source"; "object" for cpu; "cubin" or "ptx" for cuda. Those are of
 * the kernel that steps; "rows" is the source of the one that starts and records members. */
tumble_status tumble_compile(const tumble_study *study, const tumble_options *options,
                             const char *emit, const char *path, tumble_facts **report);

/* Runs the study on the reference and on every other back end at hand, or on the one that the
 * options name. The report has a group for each, and at the top a "verdict": "agree", "disagree",
 * "failed" or "nothing compared". Back ends that disagree do not fail the call. */
tumble_status tumble_conform(const tumble_study *study, const tumble_options *options,
                             tumble_facts **report);

/* ---- Results. The group "rows" of the facts names a result's tables. ---- */

typedef struct tumble_result tumble_result;

tumble_status tumble_result_open(const char *path, tumble_result **result);
void tumble_result_free(tumble_result *result);

/* Reads the whole result, and fails if any of it is damaged. The other calls verify just what they
 * read, and fail in the same way. */
tumble_status tumble_result_verify(const tumble_result *result);

/* At the top "digest", "format_version", "members", "study" and more; then the groups "counts",
 * "verdict", "accuracy", "advice", "drift", "rows" and "provenance". The result owns them. */
const tumble_facts *tumble_result_facts(const tumble_result *result);

tumble_status tumble_result_shape(const tumble_result *result, const char *table, int64_t *rows,
                                  size_t *columns);
/* The name of a column, or NULL if there is no such table or column. */
const char *tumble_result_column(const tumble_result *result, const char *table, size_t index);
/* Reads `count` rows of a column, from row `first`. A column of text, such as "status" or
 * "variable", reads as numbers. */
tumble_status tumble_result_read(const tumble_result *result, const char *table, const char *column,
                                 int64_t first, int64_t count, double *values);
/* The text that such a number stands for, or NULL for a column of plain numbers. */
const char *tumble_result_label(const tumble_result *result, const char *table, const char *column,
                                double value);

/* Runs these members of a result again, from that result alone, and writes them with their paths.
 * `settings` is as for tumble_study_load(). The fact "same_as_stored" counts those whose final rows
 * have the stored bits. */
tumble_status tumble_replay(const tumble_result *result, const int64_t *members, size_t count,
                            const char *const *settings, const tumble_options *options,
                            const char *path);

/* Writes a table as CSV, with numbers that read back exactly. */
tumble_status tumble_result_export(const tumble_result *result, const char *table, FILE *out);

/* Draws to a .png, .svg or .pdf file. `settings` is NULL, or a NULL-terminated list of
 * "name=value" with the names of the flags of `tumble plot`. */
tumble_status tumble_result_plot(const tumble_result *result, const char *const *settings,
                                 const char *path);

/* Writes one HTML page that needs no other file: the plots, the tables that sum the run up, the
 * study and the provenance. */
tumble_status tumble_result_report(const tumble_result *result, const char *path);

#if defined(__GNUC__)
#pragma GCC visibility pop
#endif

#ifdef __cplusplus
}
#endif

#endif
