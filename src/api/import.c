/* tumble_import() and its settings. */
#include "import/import.h"

#include <math.h>
#include <string.h>

#include "base/locale.h"
#include "base/number.h"

static tumble_status take_setting(struct import_request *request, const char *setting) {
    static const char MODEL[] = "model=", DENSITY[] = "fluid-density=";
    if (strncmp(setting, MODEL, strlen(MODEL)) == 0) {
        request->model = setting + strlen(MODEL);
        return TUMBLE_OK;
    }
    if (strncmp(setting, DENSITY, strlen(DENSITY)) != 0) {
        return fail(TUMBLE_BAD_INPUT,
                    "unknown setting '%.80s'; choose from model and fluid-density", setting);
    }
    const char *value = setting + strlen(DENSITY);
    const char *end = NULL;
    request->density = read_number(value, &end);
    return end > value && !*end && request->density >= 0 && isfinite(request->density)
               ? TUMBLE_OK
               : fail(TUMBLE_BAD_INPUT,
                      "fluid-density must be a number that is not negative, not '%.80s'", value);
}

tumble_status tumble_import(const char *path, const char *const *settings,
                            tumble_facts **imported) {
    IN_C_LOCALE;
    struct import_request request = {path, .density = -1};
    tumble_facts facts = {0};
    tumble_status status = TUMBLE_OK;
    for (; settings && *settings && status == TUMBLE_OK; settings++) {
        status = take_setting(&request, *settings);
    }
    return facts_hand_over(status == TUMBLE_OK ? import_model(&request, &facts) : status, &facts,
                           imported);
}
