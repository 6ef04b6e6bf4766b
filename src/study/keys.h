/* The keys of a study, map by map. The reader refuses any other, and the JSON Schema is made from
 * the same tables. The keys of the forces are in kernels/forces/table.h. */
#ifndef TUMBLE_STUDY_KEYS_H
#define TUMBLE_STUDY_KEYS_H

/* What may stand under a key. */
enum key_takes {
    TAKES_ONE = 1,   /* a number, a formula or a name */
    TAKES_LIST = 2,  /* of those, or of rows */
    TAKES_MAP = 4,   /* with the keys `inner`; without those, with the user's own names */
    TAKES_FORCE = 8, /* a map with a `type` */
    IN_A_LIST = 16,  /* the key holds a list of such values, */
    BY_NAME = 32,    /* or a map from the user's names to them */
    IS_REQUIRED = 64
};

struct key {
    const char *name; /* NULL after the last */
    int takes;        /* enum key_takes */
    const char *summary;
    const char *const *choices; /* for TAKES_ONE, or NULL if it is free */
    const struct key *inner;
    const struct key *inner_of_body_n; /* where that model has other keys */
};

enum { MAX_FIXED_KEYS = 32 };

struct key_names {
    const char *names[MAX_FIXED_KEYS + 1]; /* ends with NULL */
};
struct key_names names_of_keys(const struct key *keys);

/* ---- keys.c ---- */

extern const struct key study_keys[], body_keys[], body_n_keys[], hamiltonian_keys[],
    initial_keys[], turning_keys[], moving_keys[], body_n_initial_keys[], on_energy_keys[],
    ensemble_keys[], integrator_keys[], tableau_keys[], section_keys[], image_keys[],
    observable_keys[], output_keys[], plot_keys[], stop_keys[], chaos_keys[], curve_keys[],
    state_keys[], noise_keys[], measure_keys[];

/* Each ends with NULL. */
extern const char *const model_names[],
    *const method_names[], *const retraction_names[], *const precision_names[],
                                                          *const sampler_names[],
                                                              *const direction_names[],
                                                                  *const interpolation_names[],
                                                                      *const frame_names[],
                                                                          *const momentum_names[];

/* ---- input_keys.c ---- */

/* The kinds of input in the order of enum input_kind, each with its own keys as `inner`. */
extern const struct key input_keys[];

// clang-format off
/* In the order of enum attitude_form. */
#define ATTITUDE_KEY_ROWS \
    {"quaternion_wxyz", TAKES_LIST, "an attitude as a quaternion, with its real part first"}, \
    {"quaternion_xyzw", TAKES_LIST, "an attitude as a quaternion, with its real part last"}, \
    {"rotation_matrix", TAKES_LIST, "the rows of R, which takes body to world coordinates"}, \
    {"rotation_vector", TAKES_LIST, "an attitude as its axis times its angle"}, \
    {"euler_zyx_deg", TAKES_LIST, "yaw, pitch and roll, in degrees"}
// clang-format on
extern const struct key attitude_keys[];

#endif
