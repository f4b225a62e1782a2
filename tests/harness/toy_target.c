#include "toy.h"

BP_HARNESS(toy_subject)
