#include "fuzz.h"
#include "import/import.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    const struct import_request request = {"fuzz.sdf", NULL, -1, size ? (const char *)bytes : "",
                                           size};
    tumble_facts facts = {0};
    require_an_answer(import_model(&request, &facts));
    facts_clear(&facts);
    return 0;
}
