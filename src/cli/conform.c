/* tumble conform, and its table. */
#include <string.h>

#include "cli.h"

static const char *fact_or(const tumble_facts *report, const char *group, const char *key,
                           const char *otherwise) {
    const char *value = tumble_facts_find(report, group, key);
    return value ? value : otherwise;
}

static void print_row(const tumble_facts *report, const char *name, const char *status) {
    const char *remark = fact_or(report, name, "reason", fact_or(report, name, "device", ""));
    printf("%-13s %-33s %s%s", name, fact_or(report, name, "digest", "-"), status,
           *remark ? ": " : "");
    put_plain(remark, stdout);
    putchar('\n');
    if (tumble_facts_find(report, name, "column")) {
#define FACT(key) fact_or(report, name, key, "")
        if (*FACT("row")) {
            printf("%13s first at row %s", "", FACT("row"));
        } else if (*FACT("t")) {
            printf("%13s first at member %s, by t = %s", "", FACT("member"), FACT("t"));
        } else {
            printf("%13s first at member %s, step %s", "", FACT("member"), FACT("step"));
        }
        printf(", column %s (%s): %s, not %s; %s ulps\n", FACT("column"), FACT("in"), FACT("found"),
               FACT("expected"), FACT("ulps"));
#undef FACT
    }
}

static void print_report(const tumble_facts *report) {
    printf("%-13s %-33s %s\n", "back end", "digest", "status");
    for (size_t i = 0; i < tumble_facts_count(report); i++) {
        if (strcmp(tumble_facts_key(report, i), "status") == 0) {
            print_row(report, tumble_facts_group(report, i), tumble_facts_value(report, i));
        }
    }
    printf("\nverdict: %s\ncriterion: %s\nmembers: %s (%s ok); steps: %s\n",
           fact_or(report, "", "verdict", ""), fact_or(report, "", "criterion", ""),
           fact_or(report, "", "members", ""), fact_or(report, "", "members_ok", ""),
           fact_or(report, "", "steps", ""));
}

static int conform(const struct arguments *arguments) {
    tumble_study *study = NULL;
    tumble_options *options = NULL;
    tumble_facts *report = NULL;
    tumble_status status = open_study(arguments, &study, &options);
    if (status == TUMBLE_OK) {
        watch_progress(options);
        status = tumble_conform(study, options, &report);
        end_progress();
    }
    int code = conclude(status);
    if (status == TUMBLE_OK) {
        (flag_value(arguments, "json") ? print_json : print_report)(report);
        code = strcmp(fact_or(report, "", "verdict", ""), "agree") == 0 ? EXIT_DONE : EXIT_FAILED;
    }
    tumble_facts_free(report);
    tumble_study_free(study);
    tumble_options_free(options);
    pass_signal_on();
    return code;
}

const struct command conform_command = {
    "conform",
    "STUDY",
    1,
    1,
    "checks that every back end at hand gives the reference's bits",
    "Runs the study on the reference and on every other back end at hand, and compares every bit "
    "of\nthe results. Exits with 1 if one differs or fails, or if none could run.",
    conform,
    {SET_FLAG,
     {"backend", "NAME", FLAG_OPTION, "only cpu, or only cuda", 0},
     {"isa", "NAME", FLAG_OPTION, "only avx512, avx2 or portable", 0},
     DEVICE_FLAG,
     THREADS_FLAG,
     MEMBERS_FLAG,
     JSON_FLAG}};
