/* The versions of tumble that have computed some members, as in "0.1.0, 0.2.0". */
#ifndef TUMBLE_BASE_VERSIONS_H
#define TUMBLE_BASE_VERSIONS_H

/* Stored in checkpoints as it lies. */
struct versions {
    char text[128];
};

/* Adds those of another such list that this one lacks. */
void add_versions(struct versions *versions, const char *more);

/* A warning if any of them is not this tumble's, or else NULL. It lasts until the next call. */
const char *versions_warning(const struct versions *versions);

#endif
