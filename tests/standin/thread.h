/* One emulated GPU thread, as translated PTX sees it. */
#ifndef TUMBLE_TESTS_STANDIN_THREAD_H
#define TUMBLE_TESTS_STANDIN_THREAD_H

#include <math.h>
#include <setjmp.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* Fresh memory holds NaNs and -1. */
enum { POISON = 0xff, MAX_ARGUMENTS = 8, FAULT_ADDRESS = 700, FAULT_ALIGNMENT = 716 };

/* Device addresses are not the host's: to follow one on the host is a segmentation fault. */
struct region {
    uint64_t address, size;
    unsigned char *bytes;
};

struct thread {
    uint32_t thread, block, block_size;
    unsigned char *arguments[MAX_ARGUMENTS];
    const struct region *regions;
    int region_count;
    struct region recent;
    uint64_t arithmetic, divisions; /* floating-point instructions executed */
    uint64_t atomics;
    jmp_buf fault;
};

struct entry_point {
    void (*run)(struct thread *);
    int argument_count;
    size_t sizes[MAX_ARGUMENTS];
};

static inline bool holds(const struct region *region, uint64_t address, uint64_t size) {
    return address - region->address < region->size &&
           size <= region->size - (address - region->address);
}

static __attribute__((noinline, unused)) void find_region(struct thread *t, uint64_t address,
                                                          uint64_t size) {
    for (int i = 0; i < t->region_count && address % size == 0; i++) {
        if (holds(&t->regions[i], address, size)) {
            t->recent = t->regions[i];
            return;
        }
    }
    longjmp(t->fault, address % size ? FAULT_ALIGNMENT : FAULT_ADDRESS);
}

/* Not inlined, so that large kernels compile quickly. */
static __attribute__((noinline, unused)) void *in_global(struct thread *t, uint64_t address,
                                                         uint64_t size) {
    if (!holds(&t->recent, address, size) || (address & (size - 1))) {
        find_region(t, address, size);
    }
    return t->recent.bytes + (address - t->recent.address);
}

static inline bool within(uint64_t address, uint64_t size, const void *array, uint64_t length) {
    return size <= length && address - (uintptr_t)array <= length - size;
}

static inline void *checked(struct thread *t, uint64_t address, bool inside) {
    if (!inside) {
        longjmp(t->fault, FAULT_ADDRESS);
    }
    return (void *)(uintptr_t)address; // NOLINT(performance-no-int-to-ptr): PTX has no pointers
}

/* The local memory of a function, and of those that called it. */
struct frame {
    const unsigned char *bytes;
    uint64_t size;
    const struct frame *caller;
};

static inline bool is_in_frames(const struct frame *frame, uint64_t address, uint64_t size) {
    while (frame && !within(address, size, frame->bytes, frame->size)) {
        frame = frame->caller;
    }
    return frame;
}

static __attribute__((noinline, unused)) void *
in_frames(struct thread *t, const struct frame *frame, uint64_t address, uint64_t size) {
    return checked(t, address, is_in_frames(frame, address, size));
}

/* For a load or a store that names no space. */
static __attribute__((noinline, unused)) void *anywhere(struct thread *t, const struct frame *frame,
                                                        uint64_t address, uint64_t size) {
    return is_in_frames(frame, address, size) ? checked(t, address, true)
                                              : in_global(t, address, size);
}

#define REINTERPRET(name, to, from)     \
    static inline to name(from value) { \
        return (union {                 \
                   from source;         \
                   to target;           \
               }){value}                \
            .target;                    \
    }
REINTERPRET(as_f64, double, uint64_t)
REINTERPRET(as_f32, float, uint32_t)
REINTERPRET(bits_f64, uint64_t, double)
REINTERPRET(bits_f32, uint32_t, float)

/* As the PTX manual has min and max: a NaN gives the other operand, and -0 is below +0. */
static inline double lesser(double a, double b) {
    return a < b || b != b || (a == b && signbit(a)) ? a : b;
}
static inline double greater(double a, double b) {
    return a > b || b != b || (a == b && !signbit(a)) ? a : b;
}

/* PTX saturates where C is undefined. */
static inline int32_t truncated_s32(double value) {
    return value >= INT32_MAX   ? INT32_MAX
           : value <= INT32_MIN ? INT32_MIN
           : value == value     ? (int32_t)value
                                : 0;
}

static inline int64_t truncated_s64(double value) {
    return value >= 0x1p63    ? INT64_MAX
           : value <= -0x1p63 ? INT64_MIN
           : value == value   ? (int64_t)value
                              : 0;
}

#endif
