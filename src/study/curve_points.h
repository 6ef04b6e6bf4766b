/* The points of a study's curves, from the study itself, from logs or from a result's copy. */
#ifndef TUMBLE_STUDY_CURVE_POINTS_H
#define TUMBLE_STUDY_CURVE_POINTS_H

#include "study/study.h"

/* x and y, point by point. x never falls, and at most two points have one x. */
struct points {
    double *numbers;
    int count;
};

/* For the first `count` curves of the glossary, whose keys are checked. */
void read_curve_points(tumble_study *study, int count, struct points *points);

#endif
