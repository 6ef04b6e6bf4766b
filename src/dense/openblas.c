#include "dense/openblas.h"

#include <dlfcn.h>
#include <sched.h>
#include <sys/mman.h>

#include "base/fork.h"
#include "base/wheel.h"

/* OpenBLAS maps a buffer for each thread that is inside it, and keeps it. If that fails it tries
 * again for ever. The margin is for the rest of the run. */
enum { BUFFER_BYTES = 128 << 20, MARGIN_BYTES = 96 << 20, MOST_BUFFERS = 64 };

struct blas blas;
struct lapacke lapacke;

static struct {
    void *(*take)(int);
    void (*give_back)(void *);
} buffers;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int buffers_made, users, programs_threads;

static bool has_room_for_a_buffer(void) {
    const size_t bytes = (size_t)BUFFER_BYTES + MARGIN_BYTES;
    void *room = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return room != MAP_FAILED && munmap(room, bytes) == 0;
}

static tumble_status no_room(void) {
    return fail(TUMBLE_UNAVAILABLE, "there is too little memory for OpenBLAS%s",
                memory_limit_note());
}

static tumble_status load(const char *file, const char *package, const char *const *names,
                          void *table) {
    path_text carried; /* a wheel's own, which links to both */
    const bool is_carried = find_installed("tumble/lib/libtumble_dense.so", &carried);
    void *library = dlopen(is_carried ? carried.text : file, RTLD_NOW | RTLD_LOCAL);
    return library ? bind_functions(library, file, names, table)
                   : fail(TUMBLE_UNAVAILABLE, "the package %s is missing, or does not load%s: %s",
                          package, memory_limit_note(), dlerror());
}

/* As it loads, OpenBLAS starts a thread with a buffer for each core that the caller may use. */
static tumble_status load_on_one_core(void) {
    cpu_set_t allowed;
    cpu_set_t one;
    const int core = sched_getcpu();
    const bool known = core >= 0 && sched_getaffinity(0, sizeof allowed, &allowed) == 0;
    if (known) {
        CPU_ZERO(&one);
        CPU_SET((size_t)core, &one);
        sched_setaffinity(0, sizeof one, &one);
    }
    const tumble_status status =
        load("libopenblas.so.0", "libopenblas0",
             (const char *const[]){BLAS_FUNCTIONS(FUNCTION_NAME) NULL}, &blas);
    if (known) {
        sched_setaffinity(0, sizeof allowed, &allowed);
    }
    return status;
}

static tumble_status load_libraries(void) {
    if (!has_room_for_a_buffer()) {
        return no_room();
    }
    TRY(load_on_one_core());
    TRY(load("libopenblas.so.0", "libopenblas0",
             (const char *const[]){"blas_memory_alloc", "blas_memory_free", NULL}, &buffers));
    return load("liblapacke.so.3", "liblapacke",
                (const char *const[]){LAPACKE_FUNCTIONS(FUNCTION_NAME) NULL}, &lapacke);
}

/* Has OpenBLAS make its buffers now, each while there is room for it. Returns how many it has. */
static int make_buffers(int wanted) {
    void *held[MOST_BUFFERS];
    int count = 0;
    DELAYS_FORKS;
    pthread_mutex_lock(&lock);
    while (count < wanted && count < MOST_BUFFERS &&
           (count < buffers_made || has_room_for_a_buffer())) {
        held[count++] = buffers.take(0);
    }
    buffers_made = count > buffers_made ? count : buffers_made;
    for (int i = 0; i < count; i++) {
        buffers.give_back(held[i]);
    }
    pthread_mutex_unlock(&lock);
    return count;
}

tumble_status openblas_start(int *threads) {
    static struct loaded loaded = {PTHREAD_MUTEX_INITIALIZER};
    TRY(load_once(&loaded, load_libraries));
    if (*memory_limit_note()) {
        *threads = make_buffers(*threads);
    }
    return *threads > 0 ? TUMBLE_OK : no_room();
}

void openblas_enter(void) {
    DELAYS_FORKS;
    pthread_mutex_lock(&lock);
    if (users++ == 0) {
        programs_threads = blas.openblas_get_num_threads();
        blas.openblas_set_num_threads(1);
    }
    pthread_mutex_unlock(&lock);
}

void openblas_leave(void) {
    DELAYS_FORKS;
    pthread_mutex_lock(&lock);
    if (--users == 0) {
        blas.openblas_set_num_threads(programs_threads);
    }
    pthread_mutex_unlock(&lock);
}
