/* The kinds of input, and the keys of each. */
#include "study/keys.h"

static const struct key uniform[] = {
    {"low", TAKES_ONE, "the least value"}, {"high", TAKES_ONE, "the greatest value"}, {0}};

static const struct key normal[] = {{"mean", TAKES_ONE, "before it is truncated"},
                                    {"std", TAKES_ONE, "the standard deviation"},
                                    {"low", TAKES_ONE, "truncates it from below"},
                                    {"high", TAKES_ONE, "truncates it from above"},
                                    {0}};

static const struct key lognormal[] = {
    {"mu", TAKES_ONE, "the mean of its logarithm"},
    {"sigma", TAKES_ONE, "the standard deviation of its logarithm"},
    {"mean", TAKES_ONE, "its own mean"},
    {"std", TAKES_ONE, "its own standard deviation"},
    {0}};

static const struct key triangular[] = {{"low", TAKES_ONE, "the least value"},
                                        {"mode", TAKES_ONE, "the likeliest value"},
                                        {"high", TAKES_ONE, "the greatest value"},
                                        {0}};

static const struct key shape_and_scale[] = {
    {"shape", TAKES_ONE, "from 0.001 to 1e6"}, {"scale", TAKES_ONE, "above 0"}, {0}};

static const struct key beta[] = {{"a", TAKES_ONE, "from 0.001 to 1e6"},
                                  {"b", TAKES_ONE, "from 0.001 to 1e6"},
                                  {"low", TAKES_ONE, "the default is 0"},
                                  {"high", TAKES_ONE, "the default is 1"},
                                  {0}};

static const struct key choice[] = {{"values", TAKES_LIST, "the numbers to choose from"},
                                    {"weights", TAKES_LIST, "how likely each is"},
                                    {0}};

static const struct key multinormal[] = {
    {"names", TAKES_LIST, "of its columns"},
    {"mean", TAKES_LIST, "one for each name"},
    {"std", TAKES_ONE | TAKES_LIST, "the standard deviations; with `correlation`"},
    {"correlation", TAKES_LIST, "a matrix, by rows"},
    {"covariance", TAKES_LIST, "a matrix, by rows"},
    {0}};

static const struct key none[] = {{0}};

static const struct key normal_attitude[] = {
    {"std", TAKES_ONE | TAKES_LIST, "of the turn about each axis, in radians"},
    {"std_deg", TAKES_ONE | TAKES_LIST, "of the turn about each axis, in degrees"},
    ATTITUDE_KEY_ROWS,
    {0}};

static const struct key random_skew[] = {{"std", TAKES_ONE | TAKES_LIST, "of each entry"}, {0}};

static const struct key grid[] = {{"from", TAKES_ONE, "the first value"},
                                  {"to", TAKES_ONE, "the last value"},
                                  {"count", TAKES_ONE, "how many values"},
                                  {0}};

const struct key input_keys[] = {
    {"uniform", TAKES_MAP, "{low, high}", .inner = uniform},
    {"normal", TAKES_MAP, "{mean, std}; low and high truncate it", .inner = normal},
    {"lognormal", TAKES_MAP, "{mu, sigma}, of its logarithm; or its own {mean, std}",
     .inner = lognormal},
    {"triangular", TAKES_MAP, "{low, mode, high}", .inner = triangular},
    {"weibull", TAKES_MAP, "{shape, scale}", .inner = shape_and_scale},
    {"gamma", TAKES_MAP, "{shape, scale}", .inner = shape_and_scale},
    {"beta", TAKES_MAP, "{a, b}; low and high move it from 0 and 1", .inner = beta},
    {"choice", TAKES_MAP,
     "{values, weights}: one of the values; without weights, all are as likely", .inner = choice},
    {"multinormal", TAKES_MAP,
     "{names, mean, and covariance or std with correlation}: correlated normals",
     .inner = multinormal},
    {"uniform_attitude", TAKES_MAP, "{}: uniform on the rotation group; for initial.attitude",
     .inner = none},
    {"normal_attitude", TAKES_MAP,
     "{std or std_deg, and a form of attitude for the mean}; for initial.attitude",
     .inner = normal_attitude},
    {"random_skew", TAKES_MAP,
     "{std}: a skew matrix of normal entries, for the initial motion of a body-n",
     .inner = random_skew},
    {"grid", TAKES_MAP, "{from, to, count}; several grids form their product", .inner = grid},
    {"column", TAKES_ONE, "NAME: that column of the CSV file ensemble.table"},
    {0}};
