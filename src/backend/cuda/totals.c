/* What a worker gathers on its device: the image, and the sums of each time. They stay there until
 * a checkpoint or the end of the run. */
#include <string.h>

#include "backend/cuda/engine.h"

enum { STAGING_BYTES = 4 << 20 };

/* The members that a thread of the reduce kernel takes. Each thread ends with some twenty atomic
 * additions to the same few words, so more threads would only queue there. */
enum { MEMBERS_A_STRIPE = 64 };

static size_t least_size(size_t a, size_t b) { return a < b ? a : b; }

static struct series *series_of(const struct cuda_buffers *s) {
    return &s->buffers.gathered->series;
}

static size_t image_bytes(const struct cuda_buffers *s) {
    return (size_t)s->buffers.gathered->image.count * sizeof(struct pixel);
}

static size_t sums_a_time(const struct cuda_buffers *s) {
    return (size_t)series_of(s)->study->variable_count + 1;
}

static size_t sums_bytes(const struct cuda_buffers *s) {
    return series_of(s)->wants_bins
               ? (size_t)series_of(s)->count * sums_a_time(s) * sizeof(struct accumulator)
               : 0;
}

static size_t edges_offset(const struct cuda_buffers *s, int64_t time) {
    return (size_t)time * binning_stride(series_of(s)->study) * sizeof(double);
}

static tumble_status allocate_on_device(size_t size, CUdeviceptr *address) {
    CUdeviceptr memory = 0;
    if (size) {
        TRY(CU(cuMemAlloc, &memory, size));
    }
    *address = memory;
    return TUMBLE_OK;
}

tumble_status allocate_totals(struct cuda_buffers *s) {
    void *staging = NULL;
    TRY(allocate_on_device(image_bytes(s), &s->image));
    TRY(allocate_on_device(sums_bytes(s), &s->sums));
    TRY(allocate_on_device(s->sums ? edges_offset(s, series_of(s)->count) : 0, &s->edges));
    if (s->image || s->sums) {
        TRY(CU(cuMemAllocHost, &staging, STAGING_BYTES));
    }
    s->staging = staging;
    return TUMBLE_OK;
}

void free_totals(struct cuda_buffers *s, tumble_status *status) {
    const CUdeviceptr blocks[] = {s->image, s->sums, s->edges};
    for (int i = 0; i < COUNT(blocks); i++) {
        if (blocks[i]) {
            CU_TIDY(status, cuMemFree, blocks[i]);
        }
    }
    if (s->staging) {
        CU_TIDY(status, cuMemFreeHost, s->staging);
    }
}

/* With no bytes, it sends zeros. */
static tumble_status send_staged(struct cuda_buffers *s, CUdeviceptr address, const void *bytes,
                                 size_t size) {
    for (size_t done = 0; done < size; done += STAGING_BYTES) {
        const size_t piece = least_size(size - done, STAGING_BYTES);
        if (bytes) {
            memcpy(s->staging, (const char *)bytes + done, piece);
        } else if (done == 0) {
            memset(s->staging, 0, piece);
        }
        TRY(CU(cuMemcpyHtoDAsync, address + done, s->staging, piece, s->stream));
        TRY(cuda_wait(&s->buffers));
    }
    return TUMBLE_OK;
}

tumble_status clear_totals(struct cuda_buffers *s) {
    if (!s->is_cleared) {
        TRY(send_staged(s, s->image, NULL, image_bytes(s)));
        TRY(send_staged(s, s->sums, NULL, sums_bytes(s)));
    }
    s->is_cleared = true;
    return TUMBLE_OK;
}

tumble_status cuda_reduce(struct batch_buffers *buffers, int64_t time) {
    struct cuda_buffers *s = (struct cuda_buffers *)buffers;
    const struct series *series = series_of(s);
    if (!s->has_edges) {
        TRY(send_staged(s, s->edges, series->binning.edges, series->binning.size));
    }
    s->has_edges = true;
    struct reduction job =
        summary_reduction(series->study, s->on_device.summary, buffers->batch.count);
    job.stripes = whole_tiles((job.count + MEMBERS_A_STRIPE - 1) / MEMBERS_A_STRIPE);
    job.accumulators =
        device_pointer(s->sums + (size_t)time * sums_a_time(s) * sizeof(struct accumulator));
    job.edges = device_pointer(s->edges + edges_offset(s, time));
    TRY(launch_threads(s, s->gpu->bound, job.stripes * job.variables, (void *[]){&job}));
    return launch_threads(s, s->gpu->reduce, job.stripes * (job.variables + 1), (void *[]){&job});
}

/* Fetches as many entries from `first` on as fit, and gives their number. */
static tumble_status fetch_staged(struct cuda_buffers *s, CUdeviceptr address, size_t size,
                                  size_t entry, size_t first, size_t *count) {
    *count = least_size(size / entry - first, STAGING_BYTES / entry);
    TRY(CU(cuMemcpyDtoHAsync, s->staging, address + first * entry, *count * entry, s->stream));
    return cuda_wait(&s->buffers);
}

static tumble_status collect_image(struct cuda_buffers *s) {
    for (size_t first = 0, count = 0; first * sizeof(struct pixel) < image_bytes(s);
         first += count) {
        TRY(fetch_staged(s, s->image, image_bytes(s), sizeof(struct pixel), first, &count));
        image_add(&s->buffers.gathered->image, (int64_t)first, s->staging, (int64_t)count);
    }
    return TUMBLE_OK;
}

static tumble_status collect_sums(struct cuda_buffers *s) {
    const struct accumulator *sums = s->staging;
    for (size_t first = 0, count = 0; first * sizeof *sums < sums_bytes(s); first += count) {
        TRY(fetch_staged(s, s->sums, sums_bytes(s), sizeof *sums, first, &count));
        for (size_t i = 0; i < count; i++) {
            const int64_t time = (int64_t)((first + i) / sums_a_time(s));
            if (is_binned(series_of(s), time)) {
                TRY(series_add_sums(series_of(s), time, (int)((first + i) % sums_a_time(s)),
                                    &sums[i]));
            }
        }
    }
    return TUMBLE_OK;
}

tumble_status cuda_collect(struct batch_buffers *buffers) {
    struct cuda_buffers *s = (struct cuda_buffers *)buffers;
    if (!s->is_cleared) {
        return TUMBLE_OK; /* nothing was added since the last time */
    }
    s->is_cleared = false;
    TRY(collect_image(s));
    return s->has_edges ? collect_sums(s) : TUMBLE_OK;
}
