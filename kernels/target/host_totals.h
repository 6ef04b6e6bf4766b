/* Adding to totals on a processor. target/cuda.h has the same operations, all of them atomic. */
#ifndef TUMBLE_KERNELS_TARGET_HOST_TOTALS_H
#define TUMBLE_KERNELS_TARGET_HOST_TOTALS_H

/* One thread at a time has these totals. */

/* Returns the count before. */
INLINE int count_up(int *count, int more) {
    *count += more;
    return *count - more;
}

INLINE void add_to(long long *total, long long more) { *total += more; }

/* Returns whether it was lower. */
INLINE int raise_to(unsigned long long *most, unsigned long long value) {
    const int lower = *most < value;
    *most = lower ? value : *most;
    return lower;
}

/* Any thread may be at these. */

// NOLINTNEXTLINE(readability-non-const-parameter): the built-in writes through it
INLINE void add_shared(unsigned long long *count, unsigned long long more) {
    __atomic_fetch_add(count, more, __ATOMIC_RELAXED);
}

// NOLINTNEXTLINE(readability-non-const-parameter): likewise
INLINE void raise_shared(unsigned long long *most, unsigned long long value) {
    unsigned long long seen = __atomic_load_n(most, __ATOMIC_RELAXED);
    while (seen < value && !__atomic_compare_exchange_n(most, &seen, value, 1, __ATOMIC_RELAXED,
                                                        __ATOMIC_RELAXED)) {
    }
}

/* What another thread has set there, or 0. */
INLINE int read_shared(const int *number) {
    return number ? __atomic_load_n(number, __ATOMIC_RELAXED) : 0;
}

/* A hint that this memory will soon be wanted. */
#define PREFETCH(address) __builtin_prefetch(address)

#endif
