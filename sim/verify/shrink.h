/* Makes a finding as small as it will go. */
#ifndef SIM_VERIFY_SHRINK_H
#define SIM_VERIFY_SHRINK_H

#include "sim/verify/trial.h"

/* Afterwards no line, page or frame can be taken away and leave a fault, unless `deadline_ms` (by
 * verify_now_ms) came first. The fault may become another on the way. While it is a hang, a trial
 * gets only `hang_limit_ms`, so the caller must confirm the result. */
mb_status verify_shrink(verify_bench *bench, verify_finding *finding, uint32_t limit_ms,
                        uint32_t hang_limit_ms, int64_t deadline_ms);

#endif
