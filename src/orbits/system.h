/* A member's system: its body and its forces, without its start or what is only watched. */
#ifndef TUMBLE_ORBITS_SYSTEM_H
#define TUMBLE_ORBITS_SYSTEM_H

#include "study/study.h"

/* Whether a program reads one of so many leaves of this kind, from the index `first`. */
bool program_reads(const struct program *program, enum operation leaf, int first, int count);

/* For each result of PROGRAM_START, whether it belongs to the system. The caller frees the array,
 * which is NULL if memory is short. */
bool *mark_system_numbers(const struct plan *plan);

/* A hash of the marked ones among a member's results of PROGRAM_START. */
uint64_t hash_of_system(const struct plan *plan, const bool *marked, const double *numbers);

#endif
