/* Private: tightening a bolt that is part of K. While it is being tightened its force is given,
 * whatever its ends do, so its axial stiffness is taken out and a pair of forces put in its place.
 * A rest state keeps no account of K's forces, so to lock it there is only its output to set. */
#ifndef ABUT_SOLVE_STATICS_BOLTS_H
#define ABUT_SOLVE_STATICS_BOLTS_H

#include "solve/statics.h"

/* Changes the model's K, and adds to `load` what takes the bolt from its force to its tension. */
void abut_cut_bolt(abut_model *model, abut_bolt bolt, double *load, abut_error *err);

/* In the uncut model, at rest where the cut one came to. */
void abut_lock_bolt(abut_model *model, abut_bolt bolt, abut_error *err);

/* Makes a tension of zero the aim of each idle bolt that pushes in `rest`. Returns whether any did.
 */
bool abut_slacken_bolts(const abut_model *rest, int32_t count, abut_bolt *bolts);

#endif
