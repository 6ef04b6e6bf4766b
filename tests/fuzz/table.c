#include "fuzz.h"
#include "study/log.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static const char *const wanted[] = {"a", "b", NULL};
    struct csv_table table = {"read"};
    require_an_answer(csv_columns((const char *)bytes, size, "fuzz.csv", wanted, &table));
    csv_table_free(&table);
    table.use = "read";
    struct log_column columns[2];
    require_an_answer(log_columns((const char *)bytes, size, "fuzz.csv", wanted, columns, &table));
    csv_table_free(&table);
    return 0;
}
