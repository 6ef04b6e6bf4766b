/* From an SDF or URDF file to a study. */
#ifndef TUMBLE_IMPORT_IMPORT_H
#define TUMBLE_IMPORT_IMPORT_H

#include "base/facts.h"

struct import_request {
    const char *path;
    const char *model; /* its name, or NULL */
    double density;    /* of the fluid; below zero to leave it to the file */
    const char *bytes; /* if not NULL, they stand for the file, and no other is opened */
    size_t size;
};

/* Adds the facts of tumble_import(). */
tumble_status import_model(const struct import_request *request, tumble_facts *facts);

#endif
