/* A forked child has only the thread that forked. A lock that another thread held at that moment,
 * in tumble or in a library that it uses, would stay locked in the child for ever. */
#ifndef TUMBLE_BASE_FORK_H
#define TUMBLE_BASE_FORK_H

/* Stands before such a lock is taken. To the end of its block, tumble_before_fork() waits. The
 * block must not wait for another thread that may be about to enter one. */
#define DELAYS_FORKS \
    const int delays_forks __attribute__((cleanup(allow_forks), unused)) = delay_forks()
int delay_forks(void);
void allow_forks(const int *unused);

#endif
