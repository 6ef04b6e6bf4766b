#include "fuzz.h"
#include "study/spreadsheet.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static const char *const wanted[] = {"a", "b", NULL};
    struct csv_table table = {"read"};
    require_an_answer(csv_columns((const char *)bytes, size, "fuzz.csv", wanted, &table));
    csv_table_free(&table);
    return 0;
}
