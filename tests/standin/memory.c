/* Device memory and pinned memory. Both start poisoned. */
#include <stdlib.h>

#include "standin.h"

static struct CUctx_st pinned; /* only its regions are used */

static uint64_t capacity(void) { return (uint64_t)setting("STANDIN_MEMORY", 1 << 30); }

static struct region *add_region(CUcontext owner, size_t size, uint64_t room) {
    unsigned char *bytes = owner->region_count < MAX_REGIONS && size <= room
                               ? aligned_alloc(256, (size + 255) / 256 * 256)
                               : NULL;
    if (!bytes) {
        counters.refused_allocations++;
        return NULL;
    }
    struct region *region = &owner->regions[owner->region_count++];
    *region = (struct region){(uintptr_t)bytes, size, memset(bytes, POISON, size)};
    owner->used += size;
    counters.held++;
    return region;
}

static CUresult remove_region(CUcontext owner, uint64_t address) {
    for (struct region *region = owner->regions; region < owner->regions + owner->region_count;
         region++) {
        if (region->address == address) {
            owner->used -= region->size;
            counters.held--;
            free(region->bytes);
            *region = owner->regions[--owner->region_count];
            return CUDA_SUCCESS;
        }
    }
    return CUDA_ERROR_INVALID_VALUE;
}

unsigned char *device_bytes(CUcontext context, CUdeviceptr address, size_t size) {
    for (int i = 0; i < context->region_count; i++) {
        if (holds(&context->regions[i], address, size)) {
            return context->regions[i].bytes + (address - context->regions[i].address);
        }
    }
    return NULL;
}

bool is_pinned(const void *bytes, size_t size) {
    return device_bytes(&pinned, (uintptr_t)bytes, size) != NULL;
}

/* Addresses are never used twice, lie far apart, and are no valid addresses of the host. */
static CUresult allocate_on_device(CUdeviceptr *address, size_t size) {
    static uint64_t next = 0x5d00000000000000;
    struct region *region =
        size ? add_region(current_context(), size, capacity() - current_context()->used) : NULL;
    if (!region) {
        return size ? CUDA_ERROR_OUT_OF_MEMORY : CUDA_ERROR_INVALID_VALUE;
    }
    *address = region->address = next += 1ULL << 40;
    return CUDA_SUCCESS;
}

static CUresult allocate_pinned(void **bytes, size_t size) {
    const struct region *region = add_region(&pinned, size, UINT64_MAX);
    *bytes = region ? region->bytes : NULL;
    return region ? CUDA_SUCCESS : CUDA_ERROR_OUT_OF_MEMORY;
}

static CUresult measure(size_t *free_bytes, size_t *total) {
    *total = capacity();
    *free_bytes = (size_t)setting("STANDIN_FREE", (long)(capacity() - current_context()->used));
    return CUDA_SUCCESS;
}

CUresult cuMemGetInfo(size_t *free, size_t *total) { CALL(NEEDS_CONTEXT, measure(free, total)); }
CUresult cuMemAlloc(CUdeviceptr *dptr, size_t bytesize) {
    CALL(NEEDS_CONTEXT, allocate_on_device(dptr, bytesize));
}
CUresult cuMemFree(CUdeviceptr dptr) {
    CALL(NEEDS_CONTEXT, remove_region(current_context(), dptr));
}
CUresult cuMemAllocHost(void **pp, size_t bytesize) {
    CALL(NEEDS_CONTEXT, allocate_pinned(pp, bytesize));
}
CUresult cuMemFreeHost(void *p) { CALL(NEEDS_CONTEXT, remove_region(&pinned, (uintptr_t)p)); }
