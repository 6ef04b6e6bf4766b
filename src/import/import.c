#include "import/import.h"

#include <stdio.h>

#include "import/model.h"

static tumble_status read_and_write(struct reader *r, const struct import_request *request,
                                    tumble_facts *facts, struct text *study) {
    if (setjmp(r->escape)) {
        return r->status;
    }
    struct model_file *model = NEW(r, struct model_file, 1);
    *model = (struct model_file){r,
                                 .start = NO_POSE,
                                 .gravity = {0, 0, -9.8},
                                 .density = request->density < 0 ? 1000 : request->density,
                                 .knows_density = request->density >= 0,
                                 .facts = facts};
    struct element *root = request->bytes ? xml_parse(r, request->bytes, request->size, r->name)
                                          : load_model_file(model, r->name);
    if (!has_tag(root, "sdf") && !has_tag(root, "robot")) {
        reject_element(r, root,
                       "this is neither SDF, which starts with <sdf>, nor URDF, which starts with "
                       "<robot>");
    }
    read_root(model, root, request->model);
    check_links(model, root);
    read_plugins(model);
    check_water(model);
    write_study(model, study);
    facts_text(facts, "", "model", "%s", model->name);
    facts_text(facts, "", "study", "%s", text_string(study));
    list_omissions(model);
    return text_status(study);
}

/* Only a study that runs is given out. */
static tumble_status check_study(const char *text, const char *path, tumble_facts *facts) {
    tumble_study *study = NULL;
    const tumble_status status = tumble_study_parse(text, "the study", NULL, &study);
    if (status != TUMBLE_OK) {
        return fail(status, "%s: its numbers make no body; %s", path, tumble_error());
    }
    for (size_t i = 0; tumble_study_warning(study, i); i++) {
        char key[32];
        snprintf(key, sizeof key, "study %zu", i + 1);
        facts_text(facts, "notes", key, "%s", tumble_study_warning(study, i));
    }
    tumble_study_free(study);
    return TUMBLE_OK;
}

tumble_status import_model(const struct import_request *request, tumble_facts *facts) {
    struct reader r = {.name = request->path, .detached = request->bytes != NULL};
    struct text study = {0};
    tumble_status status = read_and_write(&r, request, facts, &study);
    arena_free(r.arena);
    status = status == TUMBLE_OK ? check_study(text_string(&study), request->path, facts) : status;
    text_free(&study);
    if (status == TUMBLE_BAD_INPUT) {
        struct text message = {0};
        add_escaped(&message, tumble_error());
        status = message.failed ? out_of_memory() : fail(status, "%s", text_string(&message));
        text_free(&message);
    }
    return status;
}
