/* The options of a run, as tumble_options_set() leaves them. */
#ifndef TUMBLE_BASE_OPTIONS_H
#define TUMBLE_BASE_OPTIONS_H

#include "base/error.h"

enum backend_choice { BACKEND_AUTO, BACKEND_REFERENCE, BACKEND_CPU, BACKEND_CUDA };
enum isa { ISA_AUTO, ISA_AVX512, ISA_AVX2, ISA_PORTABLE };

/* What a run does if a user's force is not that of its potential. */
enum mismatch { MISMATCH_WARN, MISMATCH_REFUSE, MISMATCH_IGNORE };

enum { MAX_DEVICES = 64 };

/* Both end with NULL. */
extern const char *const backend_names[];
extern const char *const isa_names[];

/* The processes that share a run. All zeros is one process. */
struct ranks {
    int rank, size, local_rank, local_size;
    tumble_ticket_fn *ticket;
    tumble_meet_fn *meet;
    void *context;
};

static inline int ranks_meet(const struct ranks *ranks, int value) {
    return ranks->size > 1 ? ranks->meet(ranks->context, value) : value;
}

/* Zero is the default of each. */
struct tumble_options {
    enum backend_choice backend;
    enum isa isa;
    int architecture; /* 90 for sm_90 */
    int device;       /* from 1 */
    int threads;
    int batch;
    int64_t first, end; /* members; an end of 0 is the ensemble's */
    double checkpoint;  /* seconds between two; below zero for none */
    bool force, resume, extend;
    bool allows_stored_c; /* to run in a replay */
    double required;      /* the probability of each requirement, or 0 */
    enum mismatch mismatch;
    char *mismatch_found;        /* MESSAGE_SIZE bytes, for the result's advice; or NULL */
    struct share *share;         /* if this is one of a run on ranks, only there to be merged */
    struct orbit_search *search; /* if the run goes once round each orbit that this has found */
    struct ranks ranks;
    tumble_progress_fn *progress;
    tumble_notice_fn *notice;
    void *progress_context, *notice_context;
};

tumble_options options_or_defaults(const tumble_options *options);

void notify(const tumble_options *options, const char *format, ...) PRINTF_LIKE(2);

#endif
