/* <include>. A model is taken from a file on this machine, and never fetched. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"
#include "import/sdf.h"
#include "study/fields.h"

enum { MAX_INCLUDES = 256 };

/* The file, or the model.sdf in the folder; NULL if there is none. */
static const char *model_at(struct reader *r, const char *path) {
    for (const char *const *ending = KEYS("", "/model.sdf"); *ending; ending++) {
        const path_text file = make_path("%s%s", path, *ending);
        struct stat about;
        if (stat(file.text, &about) == 0 && S_ISREG(about.st_mode)) {
            return copy_text(r, file.text, strlen(file.text));
        }
    }
    return NULL;
}

/* Where Gazebo looks for model://NAME. */
static const char *model_on_paths(struct reader *r, const char *name) {
    const char *found = NULL;
    for (const char *const *variable =
             KEYS("GZ_SIM_RESOURCE_PATH", "IGN_GAZEBO_RESOURCE_PATH", "GAZEBO_MODEL_PATH");
         *variable; variable++) {
        for (const char *list = getenv(*variable); list && *list && !found; list += *list == ':') {
            const int length = (int)strcspn(list, ":");
            found = length ? model_at(r, make_path("%.*s/%s", length, list, name).text) : NULL;
            list += length;
        }
    }
    return found;
}

static bool is_remote(const char *uri) {
    return strstr(uri, "://") && strncmp(uri, "model://", 8) != 0 &&
           strncmp(uri, "file://", 7) != 0 && strncmp(uri, "package://", 10) != 0;
}

static const char *included_file(struct reader *r, const struct element *include) {
    const char *uri = value_in(include, "uri");
    if (!uri || is_remote(uri) || r->detached) {
        return NULL;
    }
    const char *name = strstr(uri, "://") ? strstr(uri, "://") + 3 : uri;
    const char *slash = strrchr(include->file, '/');
    const int folder = slash && *name != '/' ? (int)(slash + 1 - include->file) : 0;
    const char *found = model_at(r, make_path("%.*s%s", folder, include->file, name).text);
    if (!found && *name != '/') {
        found = model_at(r, make_path("%.*s../%s", folder, include->file, name).text);
    }
    return found ? found : model_on_paths(r, name);
}

void reject_include(struct reader *r, const struct element *include) {
    const char *uri = value_in(include, "uri") ? value_in(include, "uri") : "";
    if (is_remote(uri)) {
        reject_element(
            r, include,
            "'%.300s' is remote, and tumble fetches nothing. Download the model, as with `gz fuel "
            "download -u URL`; then import its model.sdf, or put its folder's path in this <uri>",
            uri);
    }
    reject_element(r, include,
                   "cannot find the model '%.300s'. Put its folder beside this file, or in one of "
                   "GZ_SIM_RESOURCE_PATH; or import its model.sdf itself",
                   uri);
}

/* The include's own children come first, and so hide those of the model. */
bool take_in_model(struct reader *r, struct element *include) {
    const char *file = included_file(r, include);
    if (!file) {
        return false;
    }
    r->nodes +=
        MAX_XML_ELEMENTS / MAX_INCLUDES; /* so that includes which go round come to an end */
    const struct element *root = xml_load(r, file);
    const struct element *model = has_tag(root, "sdf") ? child_of(root, "model") : NULL;
    if (!model) {
        return false;
    }
    const char *name = value_in(include, "name");
    const char *placed = value_in(include, "placement_frame");
    placed = placed ? placed : attribute_of(model, "placement_frame");
    const char *merge = attribute_of(include, "merge");
    const char *attributes[] = {"name",
                                name ? name : name_of(model),
                                "merge",
                                merge ? merge : "",
                                "placement_frame",
                                placed ? placed : "",
                                NULL};
    include->attributes =
        memcpy(NEW(r, const char *, COUNT(attributes)), attributes, sizeof attributes);
    include->tag = "model";
    *(include->last ? &include->last->next : &include->first) = model->first;
    return true;
}

static void take_in_within(struct reader *r, struct element *model, int depth) {
    if (depth > MAX_XML_DEPTH) {
        reject_element(r, model,
                       "models are nested beyond the limit of %d; does one include itself?",
                       MAX_XML_DEPTH);
    }
    EACH_ELEMENT(child, model) {
        if (has_tag(child, "include") && !take_in_model(r, child)) {
            reject_include(r, child);
        }
        if (has_tag(child, "model")) {
            take_in_within(r, child, depth + 1);
        }
    }
}

void take_in_models(struct reader *r, struct element *model) { take_in_within(r, model, 0); }
