/* Limits on a study, far above any real one. They keep a damaged file from taking long to refuse.
 */
#ifndef TUMBLE_STUDY_LIMITS_H
#define TUMBLE_STUDY_LIMITS_H

enum {
    MAX_STUDY_BYTES = 4 << 20,
    MAX_NESTING = 32,   /* of lists and maps, and of brackets in a formula */
    MAX_NODES = 200000, /* values, with every alias expanded */
    MAX_ANCHORS = 1000,
    MAX_KEYS = 1024, /* of one map, and so of inputs and of observables */
    MAX_FORMULA_BYTES = 4096,
    MAX_NAME_BYTES = 64
};

#define MAX_MEMBERS 1000000000000LL
#define MAX_STEPS 1000000000000000LL

#endif
