#include <malloc.h>
#include <string.h>
#include <sys/resource.h>

#include "cli.h"

static const struct command *const commands[] = {
    &run_command,     &orbits_command,  &replay_command, &check_command, &info_command,
    &export_command,  &plot_command,    &report_command, &merge_command, &conform_command,
    &compile_command, &example_command, &import_command, &list_command,  NULL};

static void print_usage(FILE *out) {
    fputs("tumble integrates ensembles of rigid bodies and underwater vehicles.\n\nUsage: tumble "
          "COMMAND [ARGUMENT]...\n\n",
          out);
    for (int i = 0; commands[i]; i++) {
        fprintf(out, "  %-9s %s\n", commands[i]->name, commands[i]->summary);
    }
    fputs("\n`tumble COMMAND --help` tells more, and `tumble --version` the version. To start:\n\n"
          "  tumble example section > section.yaml\n  tumble run section.yaml\n  tumble plot "
          "section.h5\n\n"
          "Exit codes: 0 done; 1 failure at run time; 2 bad input, with nothing written;\n3 done "
          "and written, but some members failed; 4 done and written, but a requirement misses "
          "--require.\n",
          out);
}

static int dispatch(int count, char **words) {
    if (count < 2) {
        print_usage(stderr);
        return EXIT_BAD_INPUT;
    }
    if (strcmp(words[1], "--version") == 0) {
        printf("tumble %s\n", tumble_version());
        return EXIT_DONE;
    }
    const bool help = strcmp(words[1], "--help") == 0 || strcmp(words[1], "-h") == 0 ||
                      strcmp(words[1], "help") == 0;
    if (help && count == 2) {
        print_usage(stdout);
        return EXIT_DONE;
    }
    const char *name = words[help ? 2 : 1];
    char help_flag[] = "--help";
    char *asking[] = {words[0], help_flag, NULL};
    for (int i = 0; commands[i]; i++) {
        if (strcmp(commands[i]->name, name) == 0) {
            return help ? run_with_arguments(commands[i], 2, asking)
                        : run_with_arguments(commands[i], count - 1, words + 1);
        }
    }
    complain("unknown command '%s'; choose from:", name);
    for (int i = 0; commands[i]; i++) {
        fprintf(stderr, "%s%s", commands[i]->name, commands[i + 1] ? ", " : "\n");
    }
    return EXIT_BAD_INPUT;
}

/* glibc reserves 64 MB of addresses for each thread that allocates, which `ulimit -v` counts. */
static void spare_addresses(void) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
        mallopt(M_ARENA_MAX, 1);
    }
}

int main(int count, char **words) {
    spare_addresses();
    const int code = dispatch(count, words);
    if ((fflush(stdout) != 0 || ferror(stdout)) && code == EXIT_DONE) {
        complain("cannot write to standard output");
        return EXIT_FAILED;
    }
    return code;
}
