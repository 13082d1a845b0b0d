/* A unit counts by where it stands: in brackets, after "in" or "units", or at the end of a column's
 * title. It is not the record's if it goes with a number, as in "peak (g): 0.35" or "Ms 6.9". */
#include "io/motion/heading.h"
#include "base/numbers.h"

#define OPENING "(|[|{|<"
#define CLOSING ")|]|}|>"
#define TIME_WORDS "t|time|times|timestamp|elapsed|zeit|temps|tiempo|tempo|tijd"
#define ACCELERATION_WORDS "acc|accs|accn|accx|accy|accz|accel~|acel~|beschleunigung"
#define OTHER_WORDS "vel|veloc~|disp|displ|displacement~"
/* These count only in the title of the values. */
#define FOREIGN_WORDS                                                                              \
    "force|shear|reaction|moment|torque|strain|stress|pressure|drift|rotation|temperature|jerk"
#define FOREIGN_UNITS "kn|knm|kip|kips|lbf|kgf|tonf|kpa|mpa|gpa|psi|ksi|rad|mrad|microstrain"
#define ABSCISSA_WORDS "per|period|periods|periode|periodo|tn|freq|frequen~|omega"
#define SPECTRAL_WORDS "sa|sae|psa|psv|psd|asd|fas|fft|srs|rotd|spectral|fourier|pseudoacc~"
/* What these measure is one figure, not a column. */
#define FIGURE_WORDS                                                                               \
    "peak|pga|pgv|pgd|max|maximum|minimum|rms|range|sensitivity|resolution|trigger|threshold|"     \
    "duration|delay|step|dt|interval|rate|sampling|magnitude|depth|distance|elevation|height|"     \
    "corner|cutoff"

void abut_add_statement(abut_statement *held, abut_statement added, const char *start,
                        const char *end) {
    const bool differs = !(fabs(added.value - held->value) <= 1e-6 * held->value);
    if (added.weight < held->weight || added.weight == ABUT_UNSTATED) return;
    if (added.weight == held->weight && (held->doubt || (!differs && !added.doubt))) return;
    if (added.weight == held->weight && !added.doubt) added.doubt = "differs from an earlier one";
    snprintf(added.source, sizeof added.source, "'%.*s' on line %d",
             (int)abut_min((double)(end - start), 48), start, added.line + 1);
    *held = added;
}

typedef enum { BARE, AFTER_JOINER, AFTER_IN, IN_BRACKETS, AFTER_UNITS, NOWHERE } position;

typedef struct {
    abut_heading *heading;
    abut_role role;
    int32_t line, depth, words; /* the brackets that are open, and the words so far */
    position position;          /* of the next token */
    abut_dimension subject;     /* the last one named; ABUT_OF_LENGTH for velocities too */
    bool beside_subject, about_figure, stray_factor;
    bool names_time, names_acceleration, is_aside;
    const char *bracketed; /* the first word in brackets, which should be a unit */
    abut_statement *last;  /* what the last unit was added to */
} scan;

static bool ends_phrase(const abut_token *t) {
    return t->kind == ABUT_NO_TOKEN || abut_token_is(t, ",|;|.|\"|" CLOSING);
}

/* Whether a number follows, which the words before it then describe. */
static bool precedes_figure(abut_token t) {
    const bool closed = abut_take(&t, CLOSING);
    const bool assigned = abut_take(&t, ":|=|of|is");
    abut_take(&t, "-|+");
    return t.kind == ABUT_NUMBER && (assigned || !closed || t.value != floor(t.value));
}

/* The G of "G. Housner". */
static bool is_initial(const abut_unit *unit, abut_token after) {
    return unit->symbol && unit->capitals && abut_take(&after, ".") && after.capitals &&
           !abut_token_is(&after, TIME_WORDS "|" FIGURE_WORDS);
}

/* Whether the unit, which `after` follows, is in a place where it can only be a unit. */
static bool stands(const scan *s, const abut_unit *unit, const abut_token *after) {
    static const char sequels[] = "at|for|of|from|on|with|and|in|unit~|vs|versus|against|every|"
                                  "sampled|recorded|measured|dt|npts|acc~|time";
    const bool ends_title = s->role != ABUT_REMARK && s->position == IN_BRACKETS;
    if ((s->about_figure && !ends_title) || s->position == NOWHERE || precedes_figure(*after))
        return false;
    if (s->position != AFTER_IN && s->position != AFTER_UNITS && is_initial(unit, *after))
        return false;
    const bool runs_on = after->kind == ABUT_WORD && !abut_token_is(after, sequels);
    switch (s->position) {
    case AFTER_UNITS: return true;
    case IN_BRACKETS: return ends_phrase(after) || abut_token_is(after, "unit~|since|after");
    case AFTER_IN:
        if (unit->factor > 0) return ends_phrase(after) || abut_token_is(after, "unit~");
        return !unit->symbol || !runs_on;
    default: break;
    }
    if (unit->factor > 0 && !s->beside_subject) return false;
    if (s->role == ABUT_REMARK && s->subject == ABUT_NO_DIMENSION) return false;
    if (unit->factor > 0) return s->role != ABUT_REMARK && ends_phrase(after);
    if (!unit->symbol) return !runs_on || (s->beside_subject && !unit->capitals);
    const bool joined = s->position == AFTER_JOINER;
    /* Two titles may look like a name and a unit: "time,ns". */
    if (s->role == ABUT_REMARK && !joined)
        return s->subject == ABUT_OF_TIME && s->beside_subject && !unit->capitals &&
               after->kind == ABUT_WORD;
    return (ends_phrase(after) || (joined && s->beside_subject)) &&
           (s->words == 0 || (s->beside_subject && (joined || !unit->capitals)) ||
            (s->role != ABUT_REMARK && joined && !unit->capitals) ||
            (s->role == ABUT_FIRST_TITLE && s->names_time));
}

static bool is_power_of_ten(double x) { return fabs(log10(x) - round(log10(x))) < 1e-9; }

static const char *doubt_about(const scan *s, const abut_unit *unit) {
    if (unit->two_ways) return "has a factor that may apply to the unit or to the values";
    const bool introduced = s->beside_subject || s->position == AFTER_UNITS || s->words == 0;
    if (unit->factor > 0 &&
        (!is_power_of_ten(unit->factor) || (!introduced && unit->factor > 0.01)))
        return "may be a unit with a factor, or a figure";
    return NULL;
}

/* "(G)", "(NS)" and "(Ms)" are more often names than units, unless a quantity comes before them. */
static abut_weight weight_of(const scan *s, const abut_unit *unit) {
    const bool titled = s->role != ABUT_REMARK, announced = s->position == AFTER_UNITS;
    const bool like_name = unit->symbol && unit->capitals && !announced && s->words > 0;
    const abut_weight full = titled ? ABUT_IN_TITLE : ABUT_IN_REMARK;
    const abut_weight slight = titled ? ABUT_HINTED : ABUT_UNSTATED;
    if (unit->factor > 0 && !s->beside_subject && !announced && s->words > 0) return slight;
    switch (unit->dimension) {
    case ABUT_OF_ACCELERATION:
        if (unit->symbol && s->position <= AFTER_JOINER && s->words > 0) return ABUT_HINTED;
        return like_name && s->subject != ABUT_OF_ACCELERATION ? slight : full;
    case ABUT_OF_TIME:
        if (s->role == ABUT_FIRST_TITLE) return like_name && !s->names_time ? ABUT_UNSTATED : full;
        if (titled) break;
        if (announced || (s->names_time && !like_name)) return full;
        return s->subject == ABUT_OF_TIME && s->beside_subject ? full : ABUT_UNSTATED;
    case ABUT_OF_FREQUENCY: return s->role == ABUT_FIRST_TITLE && unit->factor == 0 ? full : 0;
    default:
        if (s->role == ABUT_FIRST_TITLE || unit->factor > 0) break;
        if (s->subject == ABUT_OF_LENGTH || announced) return full;
        if (!like_name && !s->names_acceleration && titled) return full;
    }
    return ABUT_UNSTATED;
}

static void note_unit(scan *s, const abut_unit *unit, const char *start, const char *end) {
    abut_heading *h = s->heading;
    const abut_weight weight = weight_of(s, unit);
    if (weight == ABUT_UNSTATED) return;
    if (unit->dimension == ABUT_OF_ACCELERATION && s->role == ABUT_FIRST_TITLE) return;
    s->last = unit->dimension == ABUT_OF_ACCELERATION ? &h->unit
              : unit->dimension == ABUT_OF_TIME       ? &h->time_unit
              : unit->dimension == ABUT_OF_FREQUENCY  ? &h->spectrum
                                                      : &h->other;
    if (s->last == &h->time_unit && weight >= h->time_unit.weight) h->time_factor = unit->factor;
    h->in_seconds = h->in_seconds || (s->last == &h->time_unit && weight == ABUT_IN_TITLE);
    const abut_statement said = {unit->size, weight, s->line, .doubt = doubt_about(s, unit)};
    abut_add_statement(s->last, said, start, end);
}

static bool take_unit(scan *s, abut_token *cursor) {
    abut_token after = *cursor;
    abut_unit unit;
    if (!abut_take_unit(&after, &unit)) return false;
    const bool preposition =
        abut_token_is(cursor, "in") && unit.dimension == ABUT_OF_LENGTH && !ends_phrase(&after);
    if (preposition) return false;
    const bool counts = stands(s, &unit, &after);
    if (counts) note_unit(s, &unit, cursor->start, after.before);
    if (!counts && unit.symbol && unit.factor == 0) return false;
    if (!counts || s->position != AFTER_UNITS || !abut_token_is(&after, ",|and"))
        s->position = BARE;
    s->beside_subject = false;
    s->words++;
    *cursor = after;
    return true;
}

/* Whether the word before `next` is a title by itself, or with its unit. */
static bool is_label(abut_token next) {
    abut_take(&next, "t|f");
    const bool opens = abut_take(&next, OPENING "|in|_|/");
    abut_unit unit;
    if (!opens) return ends_phrase(&next);
    return next.kind != ABUT_NUMBER && !(abut_take_unit(&next, &unit) && precedes_figure(next));
}

/* Eurocode's Se and Sd are told from the compass's SE by their case. */
static bool is_spectral(const abut_token *word) {
    return abut_token_is(word, SPECTRAL_WORDS) || strncmp(word->start, "S_a", 3) == 0 ||
           abut_after(word->start, "pseudo-acc") || abut_after(word->start, "pseudo acc") ||
           (abut_token_is(word, "se|sd") && word->capitals && word->start[1] >= 'a');
}

/* "Response spectrum" announces one; "matched to a spectrum" and "spectrum-compatible" do not. */
static abut_weight weigh_spectrum(const scan *s, const abut_token *word, abut_token next) {
    if (s->about_figure) return ABUT_UNSTATED;
    if (abut_token_is(word, ABSCISSA_WORDS) && is_label(next)) {
        if (s->role == ABUT_FIRST_TITLE) return ABUT_IN_TITLE;
        return s->words == 0 && s->role == ABUT_REMARK ? ABUT_IN_REMARK : ABUT_UNSTATED;
    }
    if (is_spectral(word) && s->role == ABUT_VALUES_TITLE && !s->is_aside &&
        (s->words == 0 || is_label(next)) && (next.kind == ABUT_NUMBER || !precedes_figure(next)))
        return ABUT_IN_REMARK;
    if (abut_token_is(word, "spectral|fourier") && s->words == 0 && !strpbrk(word->end, ":=") &&
        abut_token_is(&next, ACCELERATION_WORDS "|amplitude~"))
        return ABUT_IN_REMARK;
    abut_take(&next, "-");
    const bool qualifies = abut_token_is(&next, "match~|compatible|consistent|fit~|scaled|:|=");
    return abut_token_is(word, "spectrum|spectra") && !s->is_aside && !qualifies ? ABUT_IN_REMARK
                                                                                 : ABUT_UNSTATED;
}

/* How surely a word shows that the values are of another quantity. */
static abut_weight weigh_other(const scan *s, const abut_token *word, const abut_token *next) {
    if (s->role != ABUT_VALUES_TITLE || s->names_acceleration || s->about_figure ||
        precedes_figure(*next))
        return ABUT_UNSTATED;
    if (abut_token_is(word, OTHER_WORDS))
        return is_label(*next) || s->words == 0 ? ABUT_IN_TITLE : ABUT_HINTED;
    const bool placed = s->position == IN_BRACKETS || s->position == AFTER_JOINER;
    const bool foreign = abut_token_is(word, FOREIGN_UNITS) ? placed
                                                            : abut_token_is(word, FOREIGN_WORDS) &&
                                                                  is_label(*next) && !s->is_aside;
    return foreign ? ABUT_IN_TITLE : ABUT_UNSTATED;
}

static void note_word(scan *s, const abut_token *word, const abut_token *next) {
    abut_heading *h = s->heading;
    const abut_statement spectrum = {1, weigh_spectrum(s, word, *next), s->line};
    abut_add_statement(&h->spectrum, spectrum, word->start, word->end);
    const abut_dimension named = abut_token_is(word, TIME_WORDS)           ? ABUT_OF_TIME
                                 : abut_token_is(word, ACCELERATION_WORDS) ? ABUT_OF_ACCELERATION
                                 : abut_token_is(word, OTHER_WORDS)        ? ABUT_OF_LENGTH
                                                                           : ABUT_NO_DIMENSION;
    const abut_statement other = {1, weigh_other(s, word, next), s->line};
    abut_add_statement(&h->other, other, word->start, word->end);
    /* T is as often a period. */
    if (named == ABUT_OF_TIME && s->role == ABUT_FIRST_TITLE && is_label(*next))
        h->timed = h->timed || !abut_token_is(word, "t") || !word->capitals;
    if (named != ABUT_NO_DIMENSION) s->subject = named;
    s->beside_subject = named != ABUT_NO_DIMENSION;
    s->names_time = s->names_time || named == ABUT_OF_TIME;
    const bool in_grams = !s->names_acceleration && abut_token_is(word, "mass|weight");
    s->about_figure = s->about_figure || in_grams || abut_token_is(word, FIGURE_WORDS);
    s->is_aside = s->is_aside || abut_token_is(word, "to|from|for|with|of|match~|target|record~");
    /* The g of a_g is the ground's, but the ms of t_ms is a unit. */
    s->words += word->end - word->start > 1 || !abut_token_is(next, "_") || named == ABUT_OF_TIME;
    s->position =
        s->depth > 0 || abut_token_is(word, "of|per|from") || s->words == 0 ? NOWHERE : BARE;
}

static void note_mark(scan *s, const abut_token *mark) {
    const bool announced = s->position == AFTER_UNITS;
    if (abut_token_is(mark, OPENING)) {
        s->depth++;
        s->position = announced ? AFTER_UNITS : IN_BRACKETS;
    } else if (abut_token_is(mark, CLOSING)) {
        s->depth -= s->depth > 0;
        s->about_figure = false;
        s->position = BARE;
    } else if (abut_token_is(mark, ",|;") && !announced) {
        s->beside_subject = s->beside_subject && s->role != ABUT_REMARK;
        s->about_figure = s->about_figure && s->depth > 0;
        s->position = s->depth > 0 ? IN_BRACKETS : BARE;
    } else if (abut_token_is(mark, "_|/|:") && s->position == BARE) {
        s->position = AFTER_JOINER;
    } else if (abut_token_is(mark, ".") && abut_adjoins(mark) && s->position == BARE) {
        s->position = abut_skip_blanks(mark->end) > mark->end ? BARE : NOWHERE; /* e.g. */
    }
}

/* A power of ten, or g in some metric unit, that multiplies or divides but is no part of a unit:
 * "1000*acc (g)", "acc (gal)/981" or "acc (g) [1e-3]". */
static bool is_stray_factor(const scan *s, abut_token t) {
    const bool led = abut_take(&t, s->last || s->beside_subject ? "x|*|/" : "x|*");
    double amount;
    if (s->about_figure || !abut_take_amount(&t, &amount) || amount == 1) return false;
    const bool like_gravity = fabs(remainder(log10(amount / ABUT_GRAVITY), 1)) < 1e-3;
    const bool alone = s->position == IN_BRACKETS && s->role != ABUT_REMARK && amount < 1 &&
                       abut_token_is(&t, CLOSING);
    return (is_power_of_ten(amount) || like_gravity) && (led || alone || abut_token_is(&t, "x|*"));
}

/* Cuts "timeMs" after "time". */
static void part_from_unit(abut_token *word) {
    const char *rest = abut_after(word->start, "time");
    if (!rest || !abut_is_among(word->text + strlen("time"), "ms|us|ns|msec~|usec~|milli~|micro~"))
        return;
    word->end = rest;
    word->text[strlen("time")] = '\0';
}

static void take_token(scan *s, abut_token *cursor) {
    part_from_unit(cursor);
    const abut_token token = *cursor;
    if (s->position == IN_BRACKETS && token.kind == ABUT_WORD && !s->bracketed)
        s->bracketed = token.start;
    s->stray_factor = s->stray_factor || is_stray_factor(s, token);
    abut_advance(cursor);
    if (abut_token_is(&token, "unit|units|einheit|unidad~")) {
        const bool is_place = s->position == NOWHERE && s->depth == 0; /* the roof of unit G */
        s->position = is_place ? NOWHERE : AFTER_UNITS;
    } else if (abut_token_is(&token, "in")) {
        s->position = s->position == AFTER_UNITS ? AFTER_UNITS : AFTER_IN;
    } else if (abut_token_is(&token, "is|are") ||
               (abut_token_is(&token, "of") && s->position == AFTER_UNITS)) {
        return;
    } else if (token.kind == ABUT_MARK) {
        note_mark(s, &token);
    } else {
        note_word(s, &token, cursor);
        const bool numbered = cursor->kind == ABUT_NUMBER && abut_adjoins(cursor); /* ch1 */
        if (token.kind == ABUT_WORD && numbered) abut_advance(cursor);
    }
}

/* A first column is taken for seconds only if its title allows that. It may be the start of a
 * remark, so not any word in brackets will do. */
static void doubt_other_abscissa(const scan *s, const char *title) {
    abut_token t = abut_first_token(title);
    const bool is_foreign = t.kind == ABUT_WORD && (unsigned char)*t.start >= 0x80;
    const bool other = abut_take(&t, "f|w|rpm|cycles|speed|angle|depth|distance") && is_label(t);
    const bool unknown = (s->heading->timed || is_foreign) && s->bracketed &&
                         !abut_has_word(s->bracketed, "utc|gmt|rel~|abs~");
    const abut_statement said = {1, ABUT_IN_TITLE, s->line, .doubt = "has no known unit of time"};
    if (other || unknown)
        abut_add_statement(&s->heading->time_unit, said, title, title + strlen(title));
}

void abut_read_units(const char *words, int32_t line, abut_role role, abut_heading *heading) {
    scan s = {heading, role, line, .names_acceleration = abut_has_word(words, ACCELERATION_WORDS)};
    for (abut_token t = abut_first_token(words); t.kind != ABUT_NO_TOKEN;)
        if (!take_unit(&s, &t)) take_token(&s, &t);
    if (s.stray_factor && s.last && s.last->line == line)
        s.last->doubt = "has a factor near it, which may apply to the unit or to the values";
    if (role == ABUT_FIRST_TITLE && !heading->in_seconds) doubt_other_abscissa(&s, words);
    const abut_statement unknown = {1, ABUT_HINTED, line, .doubt = "has no known unit"};
    if (role == ABUT_VALUES_TITLE && s.bracketed && heading->unit.weight == ABUT_UNSTATED)
        abut_add_statement(&heading->unit, unknown, words, words + strlen(words));
}

void abut_require_accelerations(const abut_text *text, const abut_heading *heading,
                                const char *advice, abut_error *err) {
    const abut_statement *spectrum = &heading->spectrum, *other = &heading->other;
    if (spectrum->weight > (heading->timed ? ABUT_IN_REMARK : ABUT_UNSTATED))
        abut_fail_at(
            err, text, spectrum->line,
            "a spectrum against period or frequency is no record in time, and `read_table` "
            "reads it: '%.80s'. If this is a record, title its first column 'time'",
            text->lines[spectrum->line]);
    if (other->weight > heading->unit.weight)
        abut_fail_at(err, text, other->line, "these are not accelerations: '%.80s'%s",
                     text->lines[other->line], advice);
}
