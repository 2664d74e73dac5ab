/* What the station had to assume must not fail a module. */
#pragma once

#include "station/checks/session.h"

/* After the verdict. Notes in each finding's evidence if a good module could have given it under a wrong assumption.
 * Where that holds for them all, there is no verdict, and the reason says how to settle it. */
void assumptions_review(const struct session *session);
