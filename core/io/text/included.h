/* Private: the files that a deck includes. */
#ifndef ABUT_IO_TEXT_INCLUDED_H
#define ABUT_IO_TEXT_INCLUDED_H

#include "io/text/text.h"

/* Reads the file that a line names, `depth` files down from the main one, into `owner`. A relative
 * name starts from the folder of the file that gives it; or, if nothing is there, from the main
 * file's. */
const abut_text *abut_read_included(abut_text_place place, const abut_text *main, const char *name,
                                    int32_t depth, void *owner, abut_error *err);

#endif
