/* The tumble command. It uses the library's public header alone. */
#ifndef TUMBLE_CLI_CLI_H
#define TUMBLE_CLI_CLI_H

#include <tumble/tumble.h>

enum exit_code { EXIT_DONE, EXIT_FAILED, EXIT_BAD_INPUT, EXIT_MEMBERS_FAILED, EXIT_NOT_MET };

/* Where a flag's value goes. */
enum flag_use {
    FLAG_OWN,    /* the command reads it */
    FLAG_OPTION, /* to tumble_options_set() */
    FLAG_STUDY,  /* to the study's settings */
    FLAG_SETTING /* to the settings of a plot or an import */
};

struct flag {
    const char *name;
    const char *value; /* what the help calls it; NULL for a switch */
    enum flag_use use;
    const char *help;
    char letter;
};

struct given {
    const struct flag *flag;
    const char *value; /* "true" for a switch */
};

struct arguments {
    const char **operands; /* ends with NULL */
    int operand_count;
    struct given *flags;
    int flag_count;
};

enum { MAX_FLAGS = 24 };

struct command {
    const char *name, *operands;
    int fewest, most; /* operands */
    const char *summary, *details;
    int (*run)(const struct arguments *arguments);
    struct flag flags[MAX_FLAGS]; /* ends with a NULL name */
};

extern const struct command run_command, orbits_command, replay_command, merge_command,
    conform_command, check_command, compile_command;
extern const struct command export_command, info_command, plot_command, report_command;
extern const struct command example_command, import_command, list_command;

#define SET_FLAG \
    { "set", "KEY=VALUE", FLAG_STUDY, "overrides a dotted key of the study with a YAML value", 0 }
#define ISA_FLAG                                                                   \
    {                                                                              \
        "isa", "NAME", FLAG_OPTION,                                                \
            "for cpu: avx512, avx2 or portable; the default is the widest here", 0 \
    }
#define THREADS_FLAG \
    { "threads", "N", FLAG_OPTION, "the default is one a core", 0 }
#define MEMBERS_FLAG \
    { "members", "A:B", FLAG_OPTION, "only members A to B-1 of the ensemble", 0 }
#define DEVICE_FLAG \
    { "device", "N", FLAG_OPTION, "for cuda: only this device, from 0; the default is all", 0 }
#define JSON_FLAG \
    { "json", NULL, FLAG_OWN, "prints JSON", 0 }

/* ---- arguments.c ---- */

/* Parses the words after the command's name, and runs it or prints its help. */
int run_with_arguments(const struct command *command, int count, char **words);
/* The last value that a flag was given, or NULL. */
const char *flag_value(const struct arguments *arguments, const char *name);

/* The study that the first operand names, with its warnings printed, and the options of the flags.
 * The caller frees both. */
tumble_status open_options(const struct arguments *arguments, tumble_options **options);
tumble_status open_study(const struct arguments *arguments, tumble_study **study,
                         tumble_options **options);

/* The values of --set, and then NULL. `settings` has room for every flag and that. */
void list_study_settings(const struct arguments *arguments, const char **settings);

/* "name=value" for each flag of the use FLAG_SETTING; ends with NULL. */
char **settings_of(const struct arguments *arguments);
void free_settings(char **settings);

/* The flag --output or else, here, the first operand's name with another ending. The caller frees
 * it. */
char *output_path(const struct arguments *arguments, const char *ending);

/* ---- summary.c ---- */

/* Prints that of a result, and gives the exit code. `required` is the value of --require, or NULL.
 * A command that has read the study has printed its warnings, so the summary leaves those out. */
int summarise(const char *path, const char *required, bool has_read_study);

/* ---- print.c ---- */

/* Prints the library's message if the status is a failure, and gives the exit code. */
int conclude(tumble_status status);
int complain(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Writes text from a file, in a form that cannot steer a terminal. */
void put_plain(const char *text, FILE *out);
/* Prints one group, or all if it is NULL. */
void print_facts(const tumble_facts *facts, const char *group);
void print_json(const tumble_facts *facts);
double fact_number(const tumble_facts *facts, const char *group, const char *key);

typedef struct {
    char text[48];
} figure;

/* "41.0 million"; "2 min 05 s" */
figure count_figure(double count);
figure time_figure(double seconds);

/* ---- mpi.c. Outside an MPI job these do nothing. ---- */

/* Gives an exit code. */
int join_ranks(void);
int own_rank(void);
void set_ranks(tumble_options *options);
/* Returns false once another rank has been interrupted. */
bool serve_ranks(void);
/* After an interruption: has the other ranks stop too, and waits for their checkpoints. */
void stop_ranks(void);
/* If not, one rank `speaks` of it. */
bool all_ranks_ready(bool ready, bool *speaks);
/* A failure's exit code ends the whole job. */
void leave_ranks(int failure);

/* ---- progress.c ---- */

/* Shows progress on a terminal, and turns SIGINT and SIGTERM into an orderly stop. */
void watch_progress(tumble_options *options);
/* Clears the line. */
void end_progress(void);
/* If a signal stopped the run, ends the process by that signal, as a shell expects. */
void pass_signal_on(void);

#endif
