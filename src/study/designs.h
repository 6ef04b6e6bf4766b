/* A grid whose points each have several different members is several designs. Requirements judge
 * each design alone, since a good one would hide a bad one. */
#ifndef TUMBLE_STUDY_DESIGNS_H
#define TUMBLE_STUDY_DESIGNS_H

#include "study/study.h"

/* The points of such a grid, or else 1. A member's design is its number modulo this count. */
int64_t count_designs(const tumble_study *study);

#endif
