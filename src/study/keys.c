#include "study/keys.h"

#include <stddef.h>

#include "study/method.h"

struct key_names names_of_keys(const struct key *keys) {
    struct key_names list = {{NULL}};
    for (int i = 0; i < MAX_FIXED_KEYS && keys[i].name; i++) {
        list.names[i] = keys[i].name;
    }
    return list;
}

#define METHOD_NAME(id, name, ...) name,
const char *const method_names[] = {METHOD_TABLE(METHOD_NAME) NULL};
const char *const model_names[] = {"body", "vehicle", "body-n", NULL};
const char *const retraction_names[] = {[RETRACTION_CAYLEY] = "cayley", "exp", "skew", NULL};
const char *const precision_names[] = {"double", "single", NULL};
const char *const sampler_names[] = {"random", "sobol", "latin", NULL};
const char *const direction_names[] = {"up", "down", "both", NULL};
const char *const interpolation_names[] = {"linear", "hold", NULL};
const char *const frame_names[] = {"body", "world", NULL};
const char *const momentum_names[] = {"px", "py", "pz", "lx", "ly", "lz", NULL};

/* ---- The body and its start ---- */

const struct key hamiltonian_keys[] = {
    {"quartic", TAKES_LIST, "adds the sum of k l^4/4 to the energy, for these three k"},
    {"source", TAKES_ONE, "a C file that defines the Hamiltonian"},
    {"parameters", TAKES_MAP, "the numbers that this file reads, by name"},
    {0}};

const struct key body_keys[] = {
    {"inertia", TAKES_LIST, "about the centre of mass: three moments, or three rows"},
    {"mass", TAKES_ONE, "a vehicle needs it, and so does gravity"},
    {"center_of_mass", TAKES_LIST, "in the body frame"},
    {"added_mass", TAKES_LIST,
     "about the origin, in surge, sway, heave, roll, pitch and yaw: six numbers, or six rows"},
    {"hamiltonian", TAKES_ONE | TAKES_MAP, "another energy for a free body",
     .inner = hamiltonian_keys},
    {0}};

const struct key body_n_keys[] = {
    {"second_moments", TAKES_LIST, "for a body-n: the diagonal of D, where L = D W + W D"}, {0}};

const struct key attitude_keys[] = {ATTITUDE_KEY_ROWS, {0}};

const struct key on_energy_keys[] = {
    {"value", TAKES_ONE, "the energy"},
    {"solve_for", TAKES_ONE, "the momentum that is set, to the larger root", momentum_names},
    {0}};

// clang-format off
#define TURNING_KEY_ROWS \
    {"angular_velocity", TAKES_LIST, "in body axes, in radians a unit of time"}, \
    {"angular_velocity_deg", TAKES_LIST, "in body axes, in degrees a unit of time"}, \
    {"angular_momentum", TAKES_LIST, "in body axes"}
#define MOVING_KEY_ROWS \
    {"velocity", TAKES_LIST, "in body axes"}, {"momentum", TAKES_LIST, "in body axes"}
// clang-format on
const struct key turning_keys[] = {TURNING_KEY_ROWS, {0}};
const struct key moving_keys[] = {MOVING_KEY_ROWS, {0}};

const struct key initial_keys[] = {
    TURNING_KEY_ROWS,
    ATTITUDE_KEY_ROWS,
    {"attitude", TAKES_ONE, "the name of a random attitude among the inputs"},
    {"position", TAKES_LIST, "in the world frame"},
    MOVING_KEY_ROWS,
    {"on_energy", TAKES_MAP, "gives every member one energy", .inner = on_energy_keys},
    {0}};

const struct key body_n_initial_keys[] = {
    {"angular_velocity", TAKES_ONE | TAKES_LIST, "a skew matrix, or a random_skew input"},
    {"angular_momentum", TAKES_ONE | TAKES_LIST, "a skew matrix, or a random_skew input"},
    {"rotation_matrix", TAKES_LIST, "the rows of R"},
    {0}};

/* ---- Physics as formulas ---- */

const struct key curve_keys[] = {
    {"points", TAKES_LIST, "pairs [x, y]"},
    {"table", TAKES_ONE, "a CSV file or a log"},
    {"x", TAKES_ONE, "the table's column of x"},
    {"y", TAKES_ONE, "the table's column of y"},
    {"origin", TAKES_ONE, "the x that becomes 0: `first`, a number or a date"},
    {"interpolation", TAKES_ONE, "between the points", interpolation_names},
    {0}};

const struct key state_keys[] = {{"rate", TAKES_ONE, "its derivative by time"},
                                 {"initial", TAKES_ONE, "its value at the start"},
                                 {"every", TAKES_ONE, "the interval of its updates"},
                                 {"update", TAKES_ONE, "its value after each of those"},
                                 {0}};

const struct key noise_keys[] = {
    {"every", TAKES_ONE, "the interval of its draws"},
    {"std", TAKES_ONE, "its standard deviation"},
    {"mean", TAKES_ONE, "the default is 0"},
    {"correlation_time", TAKES_ONE, "without it, the draws are independent"},
    {0}};

/* ---- The run ---- */

const struct key ensemble_keys[] = {
    {"members", TAKES_ONE, "how many; grids and tables set it themselves"},
    {"seed", TAKES_ONE, "with a member's number and an input, it fixes that draw"},
    {"sampler", TAKES_ONE, "how the random inputs are drawn", sampler_names},
    {"scramble", TAKES_ONE, "false gives the plain Sobol sequence"},
    {"table", TAKES_ONE, "a CSV file with one member a row"},
    {"sensitivity", TAKES_ONE, "true adds Sobol indices"},
    {0}};

const struct key tableau_keys[] = {{"a", TAKES_LIST, "the rows of the Butcher matrix"},
                                   {"b", TAKES_LIST, "the weights"},
                                   {"c", TAKES_LIST, "the nodes"},
                                   {0}};

const struct key integrator_keys[] = {
    {"method", TAKES_ONE, "see `tumble list methods`", method_names},
    {"step", TAKES_ONE, "the length of a fixed step"},
    {"duration", TAKES_ONE, "a negative one runs backwards"},
    {"order", TAKES_ONE, "where the method has several"},
    {"retraction", TAKES_ONE, "the map from a turn to a rotation", retraction_names},
    {"tableau", TAKES_ONE | TAKES_MAP, "a Runge-Kutta tableau, by name or in full", tableau_names,
     tableau_keys},
    {"gradient", TAKES_ONE, "the discrete gradient; see `tumble list methods`"},
    {"weights", TAKES_ONE, "of a composition; see `tumble list methods`"},
    {"truncation", TAKES_ONE, "where the method's series is cut"},
    {"precision", TAKES_ONE, "of the arithmetic", precision_names},
    {"tolerance", TAKES_ONE, "the error that an adaptive step may make"},
    {"max_step", TAKES_ONE, "the longest adaptive step"},
    {"min_step", TAKES_ONE, "the shortest adaptive step"},
    {0}};

/* ---- What is recorded ---- */

const struct key image_keys[] = {
    {"x", TAKES_ONE, "the column that runs across"}, {"y", TAKES_ONE, "the column that runs up"},
    {"xrange", TAKES_LIST, "[low, high]"},           {"yrange", TAKES_LIST, "[low, high]"},
    {"pixels", TAKES_LIST, "[across, up]"},          {0}};

const struct key section_keys[] = {
    {"variable", TAKES_ONE, "a column or a formula, whose crossings of `value` are recorded"},
    {"plane", TAKES_MAP, "a weight for each of some columns, whose sum is that variable"},
    {"period", TAKES_ONE, "records at this interval instead"},
    {"value", TAKES_ONE, "the default is 0"},
    {"direction", TAKES_ONE, "in which the variable passes the value", direction_names},
    {"columns", TAKES_LIST, "those that are stored; the default is all"},
    {"image", TAKES_MAP, "counts the crossings into pixels", .inner = image_keys},
    {"when", TAKES_ONE, "keeps the crossings at which this formula holds"},
    {"after", TAKES_ONE, "keeps none before so much time has passed"},
    {"count", TAKES_ONE, "the member ends at the last of so many crossings"},
    {"phase", TAKES_ONE, "with `period`: the time of the first crossing"},
    {0}};

const struct key observable_keys[] = {{"formula", TAKES_ONE, "of the motion"},
                                      {"period", TAKES_ONE, "makes it an angle, of this period"},
                                      {0}};

const struct key output_keys[] = {
    {"every", TAKES_ONE, "the interval of statistics and paths"},
    {"trajectories", TAKES_ONE, "how many members keep their path"},
    {"statistics", TAKES_ONE, "false keeps only those of the end"},
    {"variables", TAKES_LIST, "the columns that the statistics cover"},
    {"quantiles", TAKES_LIST, "more probabilities to give quantiles for"},
    {0}};

const struct key plot_keys[] = {{"x", TAKES_ONE, "the column that runs across"},
                                {"y", TAKES_ONE, "the column that runs up"},
                                {"color", TAKES_ONE, "the column that gives the colour"},
                                {"down", TAKES_LIST, "the columns that point down"},
                                {0}};

const struct key stop_keys[] = {{"variable", TAKES_ONE, "a column or a formula of the motion"},
                                {"above", TAKES_ONE, "the member ends when it rises above this"},
                                {"below", TAKES_ONE, "the member ends when it falls below this"},
                                {0}};

const struct key chaos_keys[] = {{"spectrum", TAKES_ONE, "how many Lyapunov exponents"}, {0}};

/* The kinds come first, in the order of their enum in measures.c. */
const struct key measure_keys[] = {
    {"max", TAKES_ONE, "the largest value of this formula"},
    {"min", TAKES_ONE, "the smallest value of this formula"},
    {"integral", TAKES_ONE, "the integral of this formula over time"},
    {"mean", TAKES_ONE, "the mean of this formula over time"},
    {"smooth_mean", TAKES_ONE, "its mean, with weights that fade at both ends"},
    {"after", TAKES_ONE, "the time from which it is measured"},
    {0}};

const struct key study_keys[] = {
    {"model", TAKES_ONE | IS_REQUIRED, "what moves", model_names},
    {"inputs", BY_NAME | TAKES_ONE | TAKES_MAP,
     "the numbers that differ between members: each a distribution or a formula",
     .inner = input_keys},
    {"body", TAKES_MAP | IS_REQUIRED, "its mass and inertia", .inner = body_keys, body_n_keys},
    {"forces", IN_A_LIST | TAKES_FORCE, "see `tumble list forces`"},
    {"initial", TAKES_MAP | IS_REQUIRED, "the start; the default is at rest at the identity",
     .inner = initial_keys, body_n_initial_keys},
    {"ensemble", TAKES_MAP, "how many members there are, and how they are drawn",
     .inner = ensemble_keys},
    {"integrator", TAKES_MAP | IS_REQUIRED, "the duration, and a tolerance or a method and step",
     .inner = integrator_keys},
    {"section", TAKES_MAP, "a Poincare section", .inner = section_keys},
    {"observables", BY_NAME | TAKES_ONE | TAKES_MAP, "more columns, each a formula of the motion",
     .inner = observable_keys},
    {"output", TAKES_MAP, "paths and statistics", .inner = output_keys},
    {"plot", TAKES_MAP, "the defaults of `tumble plot`", .inner = plot_keys},
    {"stop", IN_A_LIST | TAKES_MAP, "conditions that end a member", .inner = stop_keys},
    {"chaos", TAKES_ONE | TAKES_MAP, "true adds MEGNO and a Lyapunov exponent",
     .inner = chaos_keys},
    {"define", BY_NAME | TAKES_ONE, "names for formulas"},
    {"curves", BY_NAME | TAKES_MAP, "functions through points", .inner = curve_keys},
    {"states", BY_NAME | TAKES_MAP, "states of your own", .inner = state_keys},
    {"noise", BY_NAME | TAKES_MAP, "random signals", .inner = noise_keys},
    {"invariants", BY_NAME | TAKES_ONE, "formulas that should stay constant"},
    {"measures", BY_NAME | TAKES_MAP, "one number a member, from its whole path",
     .inner = measure_keys},
    {"requirements", BY_NAME | TAKES_ONE, "conditions that a member should meet"},
    {"units", BY_NAME | TAKES_ONE, "labels for plots and the report"},
    {0}};
