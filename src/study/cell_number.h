/* A number as a spreadsheet's cell shows it, with either decimal mark. */
#ifndef TUMBLE_STUDY_CELL_NUMBER_H
#define TUMBLE_STUDY_CELL_NUMBER_H

#include <stdbool.h>

struct cell_number {
    double value;
    char mark;     /* the decimal mark that the cell shows or implies, or 0 */
    bool doubtful; /* that mark may separate thousands instead, as in 1.200 */
};

/* A doubtful mark is read as a decimal one, unless it is `thousands`. Returns whether the cell is a
 * finite number. */
bool read_cell_number(const char *cell, char thousands, struct cell_number *number);

static inline char other_mark(char mark) { return mark == ',' ? '.' : ','; }

#endif
