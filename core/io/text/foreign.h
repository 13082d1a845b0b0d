/* Private: formats that are recognised only to be refused, by name and with a way to convert them.
 */
#ifndef ABUT_IO_TEXT_FOREIGN_H
#define ABUT_IO_TEXT_FOREIGN_H

#include "io/text/text.h"

/* Fails if the file is in one of them. With a NULL `text` it looks for the binary formats, and
 * otherwise for those of text. abut_decode_text does both, for every reader. */
void abut_refuse_foreign(const abut_file *file, const abut_text *text, abut_error *err);

#endif
