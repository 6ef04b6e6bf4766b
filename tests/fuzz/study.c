#include "fuzz.h"

/* A study that is accepted must be accepted again from the text that a result would store. */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    char *text = strndup((const char *)bytes, size);
    tumble_study *study = NULL;
    tumble_study *again = NULL;
    require_an_answer(tumble_study_parse(text, "fuzz.yaml", NULL, &study));
    if (study &&
        tumble_study_parse(tumble_study_text(study), "fuzz.yaml", NULL, &again) != TUMBLE_OK) {
        abort();
    }
    tumble_study_free(again);
    tumble_study_free(study);
    free(text);
    return 0;
}
