/* Files that the build puts into the library (cmake/embed.cmake). Lists end with a NULL name. */
#ifndef TUMBLE_BASE_EMBEDDED_H
#define TUMBLE_BASE_EMBEDDED_H

struct embedded {
    const char *name; /* the file's, without folder or extension */
    const char *text;
};

extern const struct embedded embedded_examples[];
/* The entry files of kernels/, each with all that it includes. */
extern const struct embedded embedded_kernels[];

#endif
