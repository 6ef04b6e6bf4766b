/* <include> and model.config. A model is taken from a file on this machine, and never fetched. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"
#include "import/sdf.h"
#include "study/fields.h"

enum { MAX_INCLUDES = 256 };

static bool is_file(const char *path) {
    struct stat about;
    return stat(path, &about) == 0 && S_ISREG(about.st_mode);
}

static const char *kept_path(struct reader *r, path_text path) {
    return copy_text(r, path.text, strlen(path.text));
}

/* The file of that name in the folder of another. */
static path_text path_beside(const char *other, const char *name) {
    const char *slash = strrchr(other, '/');
    return make_path("%.*s%s", slash && *name != '/' ? (int)(slash + 1 - other) : 0, other, name);
}

/* The file, or in a folder its model.config or else its model.sdf; NULL if there is none. */
static const char *model_at(struct reader *r, const char *path) {
    for (const char *const *ending = KEYS("", "/model.config", "/model.sdf"); *ending; ending++) {
        const path_text file = make_path("%s%s", path, *ending);
        if (is_file(file.text)) {
            return kept_path(r, file);
        }
    }
    return NULL;
}

static const char *version_of(const struct element *entry) {
    return attribute_of(entry, "version") ? attribute_of(entry, "version") : "";
}

/* Of the files that a model.config lists and that are there, the one of the latest version of SDF.
 * Without one it gives NULL, and leaves the cause as the message. */
static const char *listed_file(struct reader *r, const struct element *config) {
    const struct element *best = NULL;
    EACH_ELEMENT(entry, config) {
        if (has_tag(entry, "sdf") && is_file(path_beside(config->file, entry->text).text) &&
            (!best || strverscmp(version_of(entry), version_of(best)) > 0)) {
            best = entry;
        }
    }
    if (!best) {
        const char *name = value_in(config, "sdf");
        set_error("%s: its <sdf> must name a file beside it, and '%.300s' is none", config->file,
                  name ? name : "");
    }
    return best ? kept_path(r, path_beside(config->file, best->text)) : NULL;
}

struct element *load_model_file(struct model_file *model, const char *path) {
    struct reader *r = model->r;
    const char *file = model_at(r, path);
    file = file ? file : path;
    const bool is_config = strcmp(path_beside(file, "model.config").text, file) == 0;
    struct element *root = is_config ? xml_try_load(r, file) : xml_load(r, file);
    if (root && !(has_tag(root, "model") && (is_config || child_of(root, "sdf")))) {
        return root;
    }
    const char *listed = root ? listed_file(r, root) : NULL;
    if (listed) {
        return xml_load(r, listed);
    }
    const path_text usual = path_beside(file, "model.sdf");
    if (!is_file(usual.text)) {
        give_up(r, TUMBLE_BAD_INPUT);
    }
    add_note(model, NULL, "%.1024s; so model.sdf is read", tumble_error());
    return xml_load(r, kept_path(r, usual));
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
    const char *found = model_at(r, path_beside(include->file, name).text);
    if (!found && *name != '/') {
        found = model_at(r, path_beside(include->file, make_path("../%s", name).text).text);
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
bool take_in_model(struct model_file *file, struct element *include) {
    struct reader *r = file->r;
    const char *path = included_file(r, include);
    if (!path) {
        return false;
    }
    r->nodes +=
        MAX_XML_ELEMENTS / MAX_INCLUDES; /* so that includes which go round come to an end */
    struct element *root = load_model_file(file, path);
    const struct element *model = has_tag(root, "robot") ? model_of_robot(r, root)
                                  : has_tag(root, "sdf") ? child_of(root, "model")
                                                         : NULL;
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

static void take_in_within(struct model_file *file, struct element *model, int depth) {
    struct reader *r = file->r;
    if (depth > MAX_XML_DEPTH) {
        reject_element(r, model,
                       "models are nested beyond the limit of %d; does one include itself?",
                       MAX_XML_DEPTH);
    }
    EACH_ELEMENT(child, model) {
        if (has_tag(child, "include") && !take_in_model(file, child)) {
            reject_include(r, child);
        }
        if (has_tag(child, "model")) {
            take_in_within(file, child, depth + 1);
        }
    }
}

void take_in_models(struct model_file *file, struct element *model) {
    take_in_within(file, model, 0);
}
