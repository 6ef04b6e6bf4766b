/* The entry point of a libFuzzer target. A reader must accept its bytes or refuse them. */
#ifndef TUMBLE_TESTS_FUZZ_FUZZ_H
#define TUMBLE_TESTS_FUZZ_FUZZ_H

#include <stdlib.h>
#include <string.h>

#include "tumble/tumble.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static inline void require_an_answer(tumble_status status) {
    if (status != TUMBLE_OK && (status != TUMBLE_BAD_INPUT || !*tumble_error())) {
        abort();
    }
}

#endif
