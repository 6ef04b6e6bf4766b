#include "schedule/doubts.h"

#include "base/file.h"

static const struct {
    const char *name, *seen, *cure;
} kinds[DOUBTS] = {
    [DOUBT_CHATTER] = {"chatter", "chatter: both sides of a switch drive them back to it, in",
                       "They go on in short even steps, and miss the tolerance. Round the switch "
                       "off, as with tanh(v/0.001) for sign(v), or let a state that ticks make it"},
    [DOUBT_UNSETTLED] =
        {"unsettled", "may have missed an event or a pulse: no search within a step could settle",
         "Shorten the steps, with integrator.step or max_step, or write the formula so "
         "that its large parts do not cancel"},
    [DOUBT_LEVEL] =
        {"threshold",
         "have stops or crossings that the errors of their steps may have decided: they sit on, or "
         "barely pass, the threshold of",
         "Move the threshold away from a value that they settle at, or at which the formula jumps"},
    [DOUBT_TIE] = {
        "tie", "sit exactly on a switch, where their tangents may have the wrong slope, in",
        "Write it without a switch there, as abs(v)*v for sign(v)*v^2, or start beside it"}};

static void add_doubted(struct doubted *into, struct doubted from) {
    if (from.members > 0 && (into->members == 0 || from.first < into->first)) {
        into->first = from.first;
        into->formula = from.formula;
    }
    into->members += from.members;
}

void count_doubts(struct doubts *doubts, int64_t member, const double *formulas) {
    for (int kind = 0; kind < DOUBTS; kind++) {
        if (formulas[kind] > 0 && formulas[kind] <= MAX_WATCHED) {
            add_doubted(&doubts->of[kind],
                        (struct doubted){1, member, (int64_t)formulas[kind] - 1});
        }
    }
}

void doubts_merge(struct doubts *into, const struct doubts *from) {
    for (int kind = 0; kind < DOUBTS; kind++) {
        add_doubted(&into->of[kind], from->of[kind]);
    }
}

static path_text key_of(int kind, const char *what) {
    return make_path("%s_%s", kinds[kind].name, what);
}

static path_text name_of(const struct node *origin) {
    return !origin                       ? make_path("a formula")
           : origin->kind == NODE_SCALAR ? make_path("'%.120s'", origin->text)
                                         : make_path("the section's plane");
}

void doubts_report(const struct doubts *doubts, const tumble_study *study, tumble_facts *facts) {
    for (int kind = 0; kind < DOUBTS; kind++) {
        const struct doubted *doubted = &doubts->of[kind];
        if (doubted->members > 0) {
            facts_whole(facts, "accuracy", key_of(kind, "members").text, doubted->members);
            facts_whole(facts, "accuracy", key_of(kind, "first").text, doubted->first);
            facts_whole(facts, "accuracy", key_of(kind, "formula").text, doubted->formula);
            facts_text(facts, "advice", kinds[kind].name,
                       "%lld of the members %s %s; the first is member %lld. %s",
                       (long long)doubted->members, kinds[kind].seen,
                       name_of(watched_origin(study, doubted->formula)).text,
                       (long long)doubted->first, kinds[kind].cure);
        }
    }
}

static int64_t stored_count(const tumble_facts *facts, int kind, const char *what) {
    const double value = facts_number(facts, "accuracy", key_of(kind, what).text, 0);
    return value >= 0 && value < 1e15 ? (int64_t)value : 0;
}

void add_stored_doubts(struct doubts *doubts, const tumble_facts *facts) {
    for (int kind = 0; kind < DOUBTS; kind++) {
        add_doubted(&doubts->of[kind], (struct doubted){stored_count(facts, kind, "members"),
                                                        stored_count(facts, kind, "first"),
                                                        stored_count(facts, kind, "formula")});
    }
}
