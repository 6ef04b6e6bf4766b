/* The reference step kernel again, over dual numbers. */
#define KERNEL_TANGENTS 1
#include "entry/reference.c" // NOLINT(bugprone-suspicious-include)
