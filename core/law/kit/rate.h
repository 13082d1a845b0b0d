/* Private: laws with rate states, for solvers that do not integrate those themselves. */
#ifndef ABUT_LAW_KIT_RATE_H
#define ABUT_LAW_KIT_RATE_H

#include "law/law.h"

/* Calls the law with the states that `links` gives, which become the start of its memory. */
void abut_evaluate_at_states(const abut_law *law, abut_links *links, abut_error *err);

/* Advances the states from `remembered` over `dt`, and evaluates the law there. */
void abut_advance_states(const abut_law *law, abut_links *links, abut_error *err);

#endif
