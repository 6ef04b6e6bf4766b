/* What a worker gathers on its device. It stays there until a checkpoint or the end of the run. */
#include <string.h>

#include "backend/cuda/engine.h"

enum { STAGING_BYTES = 4 << 20 };

static size_t next_piece(size_t done, size_t size, size_t most) {
    return size - done < most ? size - done : most;
}

static tumble_status clear(struct cuda_buffers *s, CUdeviceptr address, size_t size) {
    memset(s->staging, 0, next_piece(0, size, STAGING_BYTES));
    for (size_t done = 0; done < size; done += STAGING_BYTES) {
        TRY(CU(cuMemcpyHtoDAsync, address + done, s->staging, next_piece(done, size, STAGING_BYTES),
               s->stream));
    }
    return cuda_wait(&s->buffers);
}

static tumble_status allocate_cleared(struct cuda_buffers *s, size_t size, CUdeviceptr *address) {
    CUdeviceptr memory = 0;
    void *staging = s->staging;
    if (!staging) {
        TRY(CU(cuMemAllocHost, &staging, STAGING_BYTES));
    }
    s->staging = staging;
    TRY(CU(cuMemAlloc, &memory, size));
    *address = memory;
    return clear(s, memory, size);
}

static tumble_status to_staging(struct cuda_buffers *s, CUdeviceptr address, size_t size) {
    TRY(CU(cuMemcpyDtoHAsync, s->staging, address, size, s->stream));
    return cuda_wait(&s->buffers);
}

static size_t image_bytes(const struct cuda_buffers *s) {
    return (size_t)s->buffers.gathered->image.count * sizeof(struct pixel);
}

tumble_status allocate_totals(struct cuda_buffers *s) {
    return image_bytes(s) ? allocate_cleared(s, image_bytes(s), &s->image) : TUMBLE_OK;
}

void free_totals(struct cuda_buffers *s, tumble_status *status) {
    if (s->image) {
        CU_TIDY(status, cuMemFree, s->image);
    }
    if (s->staging) {
        CU_TIDY(status, cuMemFreeHost, s->staging);
    }
}

static tumble_status collect_image(struct cuda_buffers *s) {
    const size_t size = image_bytes(s);
    for (size_t done = 0; done < size; done += STAGING_BYTES) {
        const size_t piece = next_piece(done, size, STAGING_BYTES);
        TRY(to_staging(s, s->image + done, piece));
        image_add(&s->buffers.gathered->image, (int64_t)(done / sizeof(struct pixel)), s->staging,
                  (int64_t)(piece / sizeof(struct pixel)));
    }
    return clear(s, s->image, size);
}

tumble_status cuda_collect(struct batch_buffers *buffers) {
    struct cuda_buffers *s = (struct cuda_buffers *)buffers;
    return s->image ? collect_image(s) : TUMBLE_OK;
}
