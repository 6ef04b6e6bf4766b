/* What the calls that run, merge or describe a study share. */
#ifndef TUMBLE_API_RUN_H
#define TUMBLE_API_RUN_H

#include "api/stored.h"
#include "schedule/pool.h"

/* What the shares that one process runs have in common. */
struct share {
    bool wants_bins;
    struct binning binning; /* of the first that needed one, so that the pilot runs once */
};

/* Whether the options' members are counted into bins, and not all listed. */
bool wants_bins(const tumble_study *study, const tumble_options *options);
/* About how many bytes the work folder takes for a run on ranks, beside the result. */
double shares_bytes(const tumble_study *study, const tumble_options *options);
/* The same for the statistics of so many members, stored once. */
double statistics_bytes(const tumble_study *study, double members, bool in_bins, bool with_edges);

/* Fills in the end of the options' members, and checks them against the ensemble. */
tumble_status settle_members(const tumble_study *study, tumble_options *options);

/* Of those members. Of their rows it counts only those that are certain. */
struct workload workload_of(const tumble_study *study, const tumble_options *options);

/* The model, method, order, precision, and steps or tolerance, in the top group. */
void describe_integration(const tumble_study *study, tumble_facts *facts);

/* A copy of the study that records nothing but final rows. It shares the study's memory. */
tumble_study without_records(const tumble_study *study);

/* Runs some members for so many steps at most, on the processor, and only counts them. */
tumble_status run_trial(const tumble_study *study, int64_t first, int64_t end, int64_t steps,
                        struct counts *counts);
/* Of each member. For `auto` to choose by, an adaptive run's come from a trial of its first. */
double expected_steps(const tumble_study *study, const tumble_options *options);
/* The steps that a trial can take in a moment, of all its members together. */
double affordable_steps(const tumble_study *study);

/* Adds the advice "step_error" if any member's is above the limit. `whole`: the counts are those of
 * a whole run, and not of its first steps. */
void warn_of_coarse_step(const tumble_study *study, const struct counts *counts, bool whole,
                         tumble_facts *facts);

/* Compiles the user's C, and tests its gradients near the first member's start. */
tumble_status check_custom(const tumble_study *study, tumble_facts *facts, bool *mismatched);
/* The same before a run, as its options ask. `found` gets the warning, or "". */
tumble_status check_gradients(const tumble_study *study, const tumble_options *options,
                              char found[MESSAGE_SIZE]);

/* Refuses a path that cannot take the result or, without `force`, that has one. */
tumble_status check_target(const char *path, const tumble_options *options);

/* Refuses the option `require` for a study that has no requirement. */
tumble_status check_requirements(const tumble_study *study, const tumble_options *options);

/* What plots and the report need to know of the study. */
void describe_for_plots(const tumble_study *study, tumble_facts *facts);

/* Completes the job's draft and frees its writer: the facts, with the given provenance, and the
 * sheets. A share has no `dense`. */
tumble_status finish_result(struct assignment *job, const struct totals *totals,
                            const tumble_facts *provenance, const struct dense_ops *dense);

/* In a work folder that holds nothing, or a checkpoint to go on from. */
tumble_status run_alone(const tumble_study *study, const tumble_options *options,
                        const struct work_folder *place, const char *path);

/* With the options' members settled: afresh, or from what the work folder holds. */
tumble_status run_members(const tumble_study *study, tumble_options options, const char *path);
/* The same for the option `extend`. */
tumble_status extend_result(const tumble_study *study, const tumble_options *options,
                            const char *path);
/* Whether a whole result keeps the sums behind its statistics, in case it is extended. */
bool keeps_series_to_grow(const struct series *series, double member_steps);

/* Joins whole results, in the work folder, and publishes them. The parts are in the order of
 * members, and cover those of the options. */
tumble_status merge_parts(const tumble_study *study, const tumble_options *options,
                          const char *const *parts, const struct work_folder *place,
                          const char *path, tumble_facts *provenance);

/* Cuts the members into shares for the ranks, or goes on with such a run. Every rank
 * calls this; the first has entered the work folder and written its plan of shares. */
tumble_status plan_shares(const tumble_study *study, const tumble_options *options,
                          const struct work_folder *place);
tumble_status run_shares(const tumble_study *study, const tumble_options *options,
                         const struct work_folder *place, const char *path);

#endif
