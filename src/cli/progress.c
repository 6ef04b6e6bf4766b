#include <signal.h>
#include <stdatomic.h>
#include <time.h>
#include <unistd.h>

#include "cli.h"

static atomic_int caught;

static struct {
    bool on_terminal, started, shown;
    double start, done_at_start;
} line;

static double now(void) {
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    return (double)clock.tv_sec + 1e-9 * (double)clock.tv_nsec;
}

/* `timeout` and job schedulers send a signal more than once. Only Ctrl-C, pressed again after a
 * second, ends the process without waiting for the checkpoint. */
static void catch_signal(int number) {
    static _Atomic double first;
    if (!caught) {
        first = now();
    } else if (number == SIGINT && now() - first > 1) {
        signal(SIGINT, SIG_DFL);
        raise(SIGINT);
    }
    caught = number;
}

static bool show(void *context, double done, double total) {
    (void)context;
    const bool ranks_go_on = serve_ranks();
    if (!line.started) { /* Nothing is done while the kernels compile, so that time is left out. */
        line.started = done > 0;
        line.start = now();
        line.done_at_start = done;
    }
    const double elapsed = now() - line.start;
    if (line.on_terminal && elapsed > 0.05 && done > line.done_at_start) {
        const double rate = (done - line.done_at_start) / elapsed;
        fprintf(stderr, "\r%3.0f%%  %s left\033[K", 100 * done / total,
                time_figure((total - done) / rate).text);
        line.shown = true;
    }
    return !caught && ranks_go_on;
}

void watch_progress(tumble_options *options) {
    static const int signals[] = {SIGINT, SIGTERM};
    const struct sigaction action = {.sa_handler = catch_signal, .sa_flags = SA_RESTART};
    for (int i = 0; i < 2; i++) {
        sigaction(signals[i], &action, NULL);
    }
    /* A file over the size limit is then an error like a full disk. */
    signal(SIGXFSZ, SIG_IGN);
    line.on_terminal = isatty(STDERR_FILENO) && own_rank() == 0;
    tumble_options_on_progress(options, show, NULL);
}

void end_progress(void) {
    if (line.shown) {
        fputs("\r\033[K", stderr);
        line.shown = false;
    }
}

void pass_signal_on(void) {
    if (caught) {
        fflush(stdout);
        signal(caught, SIG_DFL);
        raise(caught);
    }
}
