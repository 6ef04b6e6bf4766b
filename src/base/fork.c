#include "base/fork.h"

#include <pthread.h>

#include "tumble/tumble.h"

/* The blocks share it, and a fork has it alone. A fork that waits goes before later blocks. */
static pthread_rwlock_t gate = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;

static _Thread_local int depth;

int delay_forks(void) {
    if (depth++ == 0) {
        pthread_rwlock_rdlock(&gate);
    }
    return 0;
}

void allow_forks(const int *unused) {
    (void)unused;
    if (--depth == 0) {
        pthread_rwlock_unlock(&gate);
    }
}

/* The thread that forks counts as within a block, so the program's other handlers may use tumble.
 */
void tumble_before_fork(void) {
    if (depth++ == 0) {
        pthread_rwlock_wrlock(&gate);
    }
}

void tumble_after_fork_in_parent(void) { allow_forks(NULL); }

/* The gate remembers waiting threads that the child does not have, so it starts afresh. */
void tumble_after_fork_in_child(void) {
    gate = (pthread_rwlock_t)PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;
    if (--depth > 0) {
        pthread_rwlock_rdlock(&gate);
    }
}
