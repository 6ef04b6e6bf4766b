/* A stand-in for libcuda.so.1, for tests alone. It executes PTX on the processor, and is strict
 * where cuda.h says that the driver is. Its devices are named "Emulated ...", so each result says
 * so.
 *
 * The environment steers it:
 *
 *   STANDIN_DEVICES   how many there are (1)
 *   STANDIN_ARCH      their architecture (80)
 *   STANDIN_MULTIPROCESSORS  that each has (2)
 *   STANDIN_FP64_RATIO  how much slower each claims to be in double precision (2)
 *   STANDIN_DRIVER    the version of CUDA that the driver is for (the toolkit's)
 *   STANDIN_MEMORY    bytes that each really has (1 GiB)
 *   STANDIN_FREE      bytes that each claims are free (the truth)
 *   STANDIN_FAIL      FUNCTION:N:CODE makes call number N of that function, from 1, fail
 *   STANDIN_WATCHDOG  milliseconds of processor time after which a kernel has timed out (none)
 *   STANDIN_SHUFFLE   a seed for the order in which the threads of a launch run (0)
 *   STANDIN_CONTRACT  1 fuses multiplications with additions, as an assembler must not
 *   STANDIN_EIGEN_FAILS  1 makes cuSOLVER report, in `info`, that it did not converge
 *   STANDIN_REPORT    a file that gets the counters below when the process ends */
#ifndef TUMBLE_TESTS_STANDIN_STANDIN_H
#define TUMBLE_TESTS_STANDIN_STANDIN_H

#pragma GCC visibility push(default)
#include <cuda.h>
#pragma GCC visibility pop

#include "thread.h"

enum { MAX_DEVICES = 4, MAX_REGIONS = 64 };

struct CUctx_st {
    int retained;
    CUresult sticky; /* the fault that has ruined it */
    struct region regions[MAX_REGIONS];
    int region_count;
    uint64_t used;
    long launches;
};

struct CUfunc_st {
    const struct entry_point *entry;
    CUcontext context;
};

extern struct counters {
    long resets; /* of a primary context, by its last release */
    long held;   /* modules, streams and blocks of memory not yet given back */
    long refused_allocations, streams;
    uint64_t arithmetic, divisions, atomics;
    uint64_t bytes; /* over the bus, either way */
} counters;

/* Runs a call under the stand-in's lock, unless an injected error or a missing cuInit() stops it.
 * With NEEDS_CONTEXT, so do a missing or a ruined context. */
enum need { NEEDS_NOTHING, NEEDS_INIT, NEEDS_CONTEXT };
CUresult enter(const char *function, enum need need);
void lock(void);
CUresult leave(CUresult result);

#define CALL(need, body)                           \
    const CUresult barred = enter(__func__, need); \
    return leave(barred ? barred : (CUresult)(body))

CUcontext current_context(void);
long setting(const char *name, long otherwise);

/* The host's copy of device memory, or NULL if the range is not all allocated. */
unsigned char *device_bytes(CUcontext context, CUdeviceptr address, size_t size);
/* Has `run` called with a copy of the arguments when the stream gets there. */
CUresult queue_call(CUstream stream, CUresult (*run)(const void *, CUcontext),
                    const void *arguments, size_t size);
bool is_pinned(const void *bytes, size_t size);

#endif
