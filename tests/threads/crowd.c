/* Runs one study on many threads at once, into the current folder, for tests/threads.c to judge.
 * It is a program of its own because Criterion does not start under ThreadSanitizer. */
#include <pthread.h>
#include <stdlib.h>
#include <tumble/tumble.h>

static tumble_study *study;

static void require(tumble_status status) {
    if (status != TUMBLE_OK) {
        fprintf(stderr, "%s\n", tumble_error());
        abort();
    }
}

static tumble_options *crowded(void) {
    static const char *const settings[][2] = {{"backend", "reference"}, {"threads", "4"},
                                              {"batch", "3"},           {"checkpoint", "0.002"},
                                              {"resume", "true"},       {NULL}};
    tumble_options *options = NULL;
    require(tumble_options_new(&options));
    for (int i = 0; settings[i][0]; i++) {
        require(tumble_options_set(options, settings[i][0], settings[i][1]));
    }
    return options;
}

static bool until_a_tenth_more(void *last, double done, double total) {
    const bool go_on = done < *(double *)last + total / 10;
    *(double *)last = go_on ? *(double *)last : done;
    return go_on;
}

/* Workers, checkpoints and interruptions at once. Returns the count of those. */
static int run_in_stretches(const char *path) {
    tumble_options *options = crowded();
    double last = 0;
    int interruptions = 0;
    tumble_options_on_progress(options, until_a_tenth_more, &last);
    tumble_status status = TUMBLE_OK;
    while ((status = tumble_run(study, options, path)) == TUMBLE_INTERRUPTED) {
        interruptions++;
    }
    require(status);
    tumble_options_free(options);
    return interruptions;
}

static void *run_whole(void *path) {
    tumble_options *options = crowded();
    require(tumble_run(study, options, path));
    tumble_options_free(options);
    return NULL;
}

int main(int count, char **words) {
    enum { THREADS = 3 };
    char paths[THREADS][8] = {"a.h5", "b.h5", "c.h5"};
    pthread_t threads[THREADS];
    require(tumble_study_load(words[count - 1], NULL, &study));
    printf("%d interruptions\n", run_in_stretches("r.h5"));
    for (int i = 0; i < THREADS; i++) {
        if (pthread_create(&threads[i], NULL, run_whole, paths[i]) != 0) {
            return EXIT_FAILURE;
        }
    }
    for (int i = 0; i < THREADS; i++) {
        pthread_join(threads[i], NULL);
    }
    tumble_study_free(study);
    return EXIT_SUCCESS;
}
