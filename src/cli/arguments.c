#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"

enum { FIRST_FLAG = 256, GO_ON = -1 };

static void print_help(const struct command *command) {
    printf("Usage: tumble %s%s%s%s\n\n%s\n\n", command->name, *command->operands ? " " : "",
           command->operands, command->flags[0].name ? " [FLAG]..." : "", command->details);
    for (const struct flag *flag = command->flags; flag->name; flag++) {
        char letter[8] = "";
        char usage[64];
        if (flag->letter) {
            snprintf(letter, sizeof letter, "-%c, ", flag->letter);
        }
        snprintf(usage, sizeof usage, "%s--%s %s", letter, flag->name,
                 flag->value ? flag->value : "");
        printf("  %-21s %s\n", usage, flag->help);
    }
    printf("  %-21s %s\n", "-h, --help", "prints this");
}

/* getopt takes any unique start of a name. That would break once a later flag shares the start. */
static bool spelt_in_full(char **words, const struct flag *flag) {
    const char *word = words[optind - (optarg == words[optind - 1] ? 2 : 1)];
    return strncmp(word, "--", 2) != 0 || strcspn(word + 2, "=") == strlen(flag->name);
}

static const struct flag *flag_with(const struct command *command, int code) {
    for (const struct flag *flag = command->flags; flag->name; flag++) {
        if (code == flag->letter || code == FIRST_FLAG + (flag - command->flags)) {
            return flag;
        }
    }
    return NULL;
}

static int parse(const struct command *command, int count, char **words,
                 struct arguments *arguments) {
    struct option options[MAX_FLAGS + 2] = {{"help", no_argument, NULL, 'h'}};
    char letters[2 * MAX_FLAGS + 4] = "-:h";
    for (int i = 0; command->flags[i].name; i++) {
        const struct flag *flag = &command->flags[i];
        options[i + 1] = (struct option){flag->name, flag->value ? required_argument : no_argument,
                                         NULL, FIRST_FLAG + i};
        if (flag->letter) {
            snprintf(letters + strlen(letters), 3, "%c%s", flag->letter, flag->value ? ":" : "");
        }
    }
    for (int code = 0, at = 1; (code = getopt_long(count, words, letters, options, NULL)) != -1;
         at = optind) {
        const struct flag *flag = flag_with(command, code);
        if (code == 'h') {
            print_help(command);
            return EXIT_DONE;
        }
        if (code == 1) {
            arguments->operands[arguments->operand_count++] = optarg;
        } else if (flag && spelt_in_full(words, flag)) {
            arguments->flags[arguments->flag_count++] =
                (struct given){flag, flag->value ? optarg : "true"};
        } else if (flag) {
            return complain("unknown flag %s; did you mean --%s?", words[at], flag->name);
        } else {
            return complain(code == ':' ? "%s needs a value; see `tumble %s --help`"
                                        : "unknown flag %s; see `tumble %s --help`",
                            words[at], command->name);
        }
    }
    while (optind < count) {
        arguments->operands[arguments->operand_count++] = words[optind++];
    }
    if (arguments->operand_count > command->most) {
        return complain("unexpected argument '%s'; usage: tumble %s %s",
                        arguments->operands[command->most], command->name, command->operands);
    }
    if (arguments->operand_count < command->fewest) {
        return complain("an argument is missing; usage: tumble %s %s", command->name,
                        command->operands);
    }
    return GO_ON;
}

int run_with_arguments(const struct command *command, int count, char **words) {
    struct arguments arguments = {.operands = calloc((size_t)count + 1, sizeof(char *)),
                                  .flags = calloc((size_t)count + 1, sizeof(struct given))};
    int code = arguments.operands && arguments.flags ? parse(command, count, words, &arguments)
                                                     : complain("out of memory");
    if (code == GO_ON) {
        code = command->run(&arguments);
    }
    free(arguments.operands);
    free(arguments.flags);
    return code;
}

const char *flag_value(const struct arguments *arguments, const char *name) {
    for (int i = arguments->flag_count - 1; i >= 0; i--) {
        if (strcmp(arguments->flags[i].flag->name, name) == 0) {
            return arguments->flags[i].value;
        }
    }
    return NULL;
}

static void print_notice(void *context, const char *message) {
    (void)context;
    end_progress();
    complain("%s", message);
}

tumble_status open_options(const struct arguments *arguments, tumble_options **options) {
    tumble_status status = tumble_options_new(options);
    for (int i = 0; status == TUMBLE_OK && i < arguments->flag_count; i++) {
        const struct given *given = &arguments->flags[i];
        status = given->flag->use == FLAG_OPTION
                     ? tumble_options_set(*options, given->flag->name, given->value)
                     : TUMBLE_OK;
    }
    if (status == TUMBLE_OK) {
        tumble_options_on_notice(*options, print_notice, NULL);
    }
    return status;
}

void list_study_settings(const struct arguments *arguments, const char **settings) {
    int count = 0;
    for (int i = 0; i < arguments->flag_count; i++) {
        if (arguments->flags[i].flag->use == FLAG_STUDY) {
            settings[count++] = arguments->flags[i].value;
        }
    }
    settings[count] = NULL;
}

tumble_status open_study(const struct arguments *arguments, tumble_study **study,
                         tumble_options **options) {
    const char *settings[arguments->flag_count + 1];
    list_study_settings(arguments, settings);
    *study = NULL;
    tumble_status status = open_options(arguments, options);
    status =
        status == TUMBLE_OK ? tumble_study_load(arguments->operands[0], settings, study) : status;
    for (size_t i = 0; status == TUMBLE_OK && own_rank() == 0 && tumble_study_warning(*study, i);
         i++) {
        complain("warning: %s", tumble_study_warning(*study, i));
    }
    return status;
}

static _Noreturn void die_of_no_memory(void) {
    complain("out of memory");
    exit(EXIT_FAILED);
}

char **settings_of(const struct arguments *arguments) {
    char **settings = calloc((size_t)arguments->flag_count + 1, sizeof *settings);
    if (!settings) {
        die_of_no_memory();
    }
    for (int i = 0, count = 0; i < arguments->flag_count; i++) {
        const struct given *given = &arguments->flags[i];
        if (given->flag->use == FLAG_SETTING &&
            asprintf(&settings[count++], "%s=%s", given->flag->name, given->value) < 0) {
            die_of_no_memory();
        }
    }
    return settings;
}

void free_settings(char **settings) {
    for (int i = 0; settings[i]; i++) {
        free(settings[i]);
    }
    free(settings);
}

char *output_path(const struct arguments *arguments, const char *ending) {
    const char *given = flag_value(arguments, "output");
    const char *path = arguments->operands[0];
    const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    const char *dot = strrchr(name, '.');
    const int stem = (int)(dot && dot > name ? (size_t)(dot - name) : strlen(name));
    char *result = NULL;
    if ((given ? asprintf(&result, "%s", given) : asprintf(&result, "%.*s%s", stem, name, ending)) <
        0) {
        die_of_no_memory();
    }
    return result;
}
