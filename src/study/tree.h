/* YAML text to a tree of nodes and back, and settings that change the tree. */
#ifndef TUMBLE_STUDY_TREE_H
#define TUMBLE_STUDY_TREE_H

#include "study/reader.h"

/* Parses the whole study, or the value of a setting that is to stand at `setting`. */
struct node *tree_parse(struct reader *r, const char *text, size_t size, struct node *setting);

/* Applies "dotted.key=YAML". */
void tree_set(struct reader *r, struct node *root, const char *setting);

const char *tree_text(struct reader *r, const struct node *root);

/* Adds an empty node to a list or a map; `parent` is NULL for a root. */
struct node *tree_add(struct reader *r, struct node *parent, const char *key, int line);

/* The child with this key, even if its value is null; or NULL. */
struct node *tree_find(const struct node *map, const char *key);

#endif
