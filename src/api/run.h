/* What the calls that run or describe a study share. */
#ifndef TUMBLE_API_RUN_H
#define TUMBLE_API_RUN_H

#include "base/facts.h"
#include "base/options.h"

/* Fills in the end of the options' members, and checks them against the ensemble. */
tumble_status settle_members(const tumble_study *study, tumble_options *options);

/* The model, method, order, precision and steps, in the top group. */
void describe_integration(const tumble_study *study, tumble_facts *facts);

#endif
