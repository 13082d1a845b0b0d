/* Private: a spring, in parallel with a second spring that pulls on a slider: the element behind
 * the bilinear, friction pendulum, Jenkins and Muthukumar laws. It remembers the slider's force. */
#ifndef ABUT_LAW_KIT_SLIDER_H
#define ABUT_LAW_KIT_SLIDER_H

#include "law/kit/each.h"

typedef struct {
    double parallel, series; /* stiffnesses */
    double least, most;      /* forces at which it slides */
} abut_slider;

/* Exact for any step without a reversal, from the deformation `before`. */
static ABUT_INLINE void abut_slide(const abut_slider *s, double before, abut_link *link) {
    const double d = link->deformation[0];
    const double trial = link->remembered[0] + s->series * (d - before);
    const double held = abut_clamp(trial, s->least, s->most);
    link->memory[0] = held;
    link->slipping = held != trial;
    link->force[0] = s->parallel * d + held;
    link->stiffness[0][0] = s->parallel + (link->slipping ? 0 : s->series);
    link->stored = (s->parallel * d * d + held * held / s->series) / 2;
    link->lost = held * (trial - held) / s->series;
}

#define ABUT_BEYOND_DISH "has slid over half its radius, which is off any real dish"

void abut_slider_stiffest(const void *slider, abut_link *link);
abut_piece abut_slider_piece(const void *slider, const abut_link *link);

#endif
