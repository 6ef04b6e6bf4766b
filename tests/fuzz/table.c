#include "fuzz.h"
#include "study/spreadsheet.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static const char *const wanted[] = {"a", "b", NULL};
    struct text values = {0};
    struct text warnings = {0};
    require_an_answer(
        csv_columns((const char *)bytes, size, "fuzz.csv", wanted, &values, &warnings));
    text_free(&warnings);
    text_free(&values);
    return 0;
}
