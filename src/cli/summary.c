/* The summary that ends a run. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"

static void print_backend(const tumble_facts *facts) {
    const char *isa = tumble_facts_find(facts, "provenance", "isa");
    const char *device = tumble_facts_find(facts, "provenance", "device");
    const char *because = tumble_facts_find(facts, "provenance", "chosen_because");
    const double threads = fact_number(facts, "provenance", "threads");
    const double steps = fact_number(facts, "provenance", "member_steps");
    const double seconds = fact_number(facts, "provenance", "seconds");
    printf("back end  %s (", tumble_facts_find(facts, "provenance", "backend"));
    if (device) {
        put_plain(device, stdout);
    } else {
        printf("%s%s%.0f thread%s", isa ? isa : "", isa ? ", " : "", threads,
               threads == 1 ? "" : "s");
    }
    if (fact_number(facts, "provenance", "ranks") > 1) {
        printf(" on each of %.0f ranks", fact_number(facts, "provenance", "ranks"));
    }
    printf(")%s%s\n", because ? ", chosen by auto: " : "", because ? because : "");
    printf("speed     %s member-steps/s (%s in %s)\n", count_figure(steps / seconds).text,
           count_figure(steps).text, time_figure(seconds).text);
}

/* The group's facts that are not zero, or all of them for the drift. */
static void print_line(const tumble_facts *facts, const char *heading, const char *group) {
    const bool drift = strcmp(group, "drift") == 0;
    int printed = 0;
    for (size_t i = 0; i < tumble_facts_count(facts); i++) {
        const char *key = tumble_facts_key(facts, i);
        const char *value = tumble_facts_value(facts, i);
        if (strcmp(tumble_facts_group(facts, i), group) != 0 ||
            (!drift && strcmp(value, "0") == 0)) {
            continue;
        }
        printf(printed == 0                ? "%-10s"
               : drift && printed % 3 == 0 ? ",\n          "
                                           : ", ",
               heading);
        if (drift) {
            printf("%s %.1e", key, strtod(value, NULL));
        } else {
            printf("%s %s", value, key);
        }
        printed++;
    }
    fputs(printed ? "\n" : "", stdout);
}

/* Every fact of the group is a warning in whole sentences. One whose key is a status goes on from
 * the count of the members that have it. */
static void print_warnings(const tumble_facts *facts, const char *group) {
    for (size_t i = 0; i < tumble_facts_count(facts); i++) {
        const char *key = tumble_facts_key(facts, i);
        if (strcmp(tumble_facts_group(facts, i), group) != 0) {
            continue;
        }
        fputs("warning   ", stdout);
        if (tumble_facts_find(facts, "counts", key)) {
            printf("%.0f of %.0f members are %s; ", fact_number(facts, "counts", key),
                   fact_number(facts, "", "members"), key);
        }
        put_plain(tumble_facts_value(facts, i), stdout);
        putchar('\n');
    }
}

static void print_accuracy(const tumble_facts *facts) {
    if (tumble_facts_find(facts, "accuracy", "step_error")) {
        printf("accuracy  one step and two halves differ by %.1e at most\n",
               fact_number(facts, "accuracy", "step_error"));
    }
    if (tumble_facts_find(facts, "", "tolerance")) {
        printf("accuracy  tolerance %g at order %.0f; steps a member: mean %.0f, most %.0f, "
               "rejected %.0f\n",
               fact_number(facts, "", "tolerance"), fact_number(facts, "", "order"),
               fact_number(facts, "accuracy", "mean_steps"), fact_number(facts, "", "steps"),
               fact_number(facts, "accuracy", "mean_rejected"));
    }
}

static void print_image(const tumble_facts *facts) {
    if (tumble_facts_find(facts, "image", "inside")) {
        printf("image     %.0f crossings in %.0f pixels; %.0f outside its ranges\n",
               fact_number(facts, "image", "inside"), fact_number(facts, "rows", "image"),
               fact_number(facts, "image", "outside"));
    }
}

static const char *label_at(const tumble_result *result, const char *table, const char *column,
                            int64_t row) {
    double value = 0;
    tumble_result_read(result, table, column, row, 1, &value);
    const char *label = tumble_result_label(result, table, column, value);
    return label ? label : "";
}

static void print_stops(const tumble_result *result) {
    static const char *const columns[] = {"probability", "low", "high", "unknown"};
    const int64_t rows = (int64_t)fact_number(tumble_result_facts(result), "rows", "stops");
    for (int64_t row = 0; row < rows; row++) {
        double at[4] = {0};
        for (int c = 0; c < 4; c++) {
            tumble_result_read(result, "stops", columns[c], row, 1, &at[c]);
        }
        fputs("stop      ", stdout);
        put_plain(label_at(result, "stops", "condition", row), stdout);
        printf(": probability %.4g (95%% interval %.4g to %.4g", at[0], at[1], at[2]);
        if (at[3] > 0) {
            printf(", which allows for the unknown fate of %.0f failed member%s", at[3],
                   at[3] == 1 ? "" : "s");
        }
        puts(tumble_facts_find(tumble_result_facts(result), "", "design_count")
                 ? "), over all designs together"
                 : ")");
    }
}

static const char *heading_for(const char *required, bool met) {
    return !required ? "verdict   " : met ? "met       " : "NOT MET   ";
}

static void print_requirement(const tumble_result *result, int64_t row, const char *heading) {
    fputs(heading, stdout);
    put_plain(label_at(result, "requirements", "requirement", row), stdout);
    fputs(" (", stdout);
    put_plain(label_at(result, "requirements", "formula", row), stdout);
    putchar(')');
}

/* Prints the rows of one requirement, which has one for each design. Of many designs only the worst
 * have a verdict in words. Returns whether each lower bound reaches the probability. */
static bool print_designs(const tumble_result *result, int64_t first, int64_t designs,
                          const char *required) {
    const tumble_facts *facts = tumble_result_facts(result);
    const char *name = label_at(result, "requirements", "requirement", first);
    long long printed = 0;
    long long unmet = 0;
    for (int64_t design = 0; design < designs; design++) {
        char key[128];
        snprintf(key, sizeof key, "%s.%lld", name, (long long)design);
        const char *words = designs > 1 ? tumble_facts_find(facts, "designs", key)
                                        : tumble_facts_find(facts, "verdict", name);
        double low = 0;
        tumble_result_read(result, "requirements", "low", first + design, 1, &low);
        const bool met = !required || low >= strtod(required, NULL);
        unmet += !met;
        if (words) {
            print_requirement(result, first, heading_for(required, met));
            fputs(designs > 1 ? " " : ": ", stdout);
            put_plain(words, stdout);
            putchar('\n');
            printed++;
        }
    }
    if (printed < designs) {
        print_requirement(result, first, heading_for(required, unmet == 0));
        printf(": those are the %lld worst of %lld designs", printed, (long long)designs);
        if (required) {
            printf("; it is met in %lld and not in %lld", (long long)designs - unmet, unmet);
        }
        puts("; the table requirements has them all");
    }
    return unmet == 0;
}

/* Returns whether every requirement is met in every design. */
static bool print_verdict(const tumble_result *result, const char *required) {
    const tumble_facts *facts = tumble_result_facts(result);
    const double rows = fact_number(facts, "rows", "requirements");
    const int64_t designs = (int64_t)fmax(fmin(fact_number(facts, "", "design_count"), rows), 1);
    bool all_met = true;
    for (int64_t first = 0; first < (int64_t)rows; first += designs) {
        all_met = print_designs(result, first, designs, required) && all_met;
    }
    return all_met;
}

int summarise(const char *path, const char *required, bool has_read_study) {
    tumble_result *result = NULL;
    if (tumble_result_open(path, &result) != TUMBLE_OK) {
        return conclude(TUMBLE_FAILED);
    }
    /* No requirement is met for want of its bounds, or by damaged ones. */
    if (required && tumble_result_read(result, "requirements", "low", 0, 0, NULL) != TUMBLE_OK) {
        tumble_result_free(result);
        return conclude(TUMBLE_BAD_INPUT);
    }
    const tumble_facts *facts = tumble_result_facts(result);
    print_backend(facts);
    print_line(facts, "members", "counts");
    if (!has_read_study) {
        print_warnings(facts, "warnings");
    }
    print_warnings(facts, "advice");
    print_accuracy(facts);
    print_line(facts, "drift", "drift");
    if (fact_number(facts, "rows", "crossings") > 0) {
        printf("section   %.0f crossings\n", fact_number(facts, "rows", "crossings"));
    }
    if (tumble_facts_find(facts, "", "returns")) {
        printf("orbits    %.0f stable and %.0f unstable, without their duplicates\n",
               fact_number(facts, "", "stable_orbits"), fact_number(facts, "", "unstable_orbits"));
    }
    if (tumble_facts_find(facts, "", "replayed")) {
        printf("replay    %.0f of %.0f final rows have the stored bits\n",
               fact_number(facts, "", "same_as_stored"), fact_number(facts, "", "replayed"));
    }
    print_image(facts);
    print_stops(result);
    fputs("result    ", stdout);
    put_plain(path, stdout);
    putchar('\n');
    const bool met = print_verdict(result, required);
    const double failed = fact_number(facts, "counts", "invalid") +
                          fact_number(facts, "counts", "not-converged") +
                          fact_number(facts, "counts", "not-finite");
    tumble_result_free(result);
    return !met ? EXIT_NOT_MET : failed > 0 ? EXIT_MEMBERS_FAILED : EXIT_DONE;
}
