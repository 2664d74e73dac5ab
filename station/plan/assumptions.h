/* What the station had to assume must not fail a module. */
#pragma once

#include "station/checks/check.h"
#include "station/checks/session.h"

/* After a failed step, which found all but the first `known` findings. True if no datasheet promises what it missed:
 * its findings are then observations, and the step is unavailable. */
bool assumptions_excuse_step(const struct session *session, const struct check *check, size_t known);

/* After the verdict. Notes in each finding's evidence if a good module could have given it under a wrong assumption.
 * Where that holds for them all, there is no verdict, and the reason says how to settle it. */
void assumptions_review(const struct session *session);
