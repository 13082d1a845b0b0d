/* Private: the numbers in binary files, in either order of bytes. */
#ifndef ABUT_IO_TEXT_BYTES_H
#define ABUT_IO_TEXT_BYTES_H

#include <stdbool.h>
#include <stdint.h>

/* An unsigned number of up to 8 bytes. */
static inline uint64_t abut_unpack(const char *bytes, int32_t size, bool big_endian) {
    uint64_t bits = 0;
    for (int32_t i = 0; i < size; i++)
        bits = bits << 8 | (unsigned char)bytes[big_endian ? i : size - 1 - i];
    return bits;
}

/* The IEEE real of 4 or 8 bytes that has these bits. */
static inline double abut_real_of_bits(uint64_t bits, int32_t size) {
    const union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)bits};
    const union {
        uint64_t bits;
        double value;
    } wide = {bits};
    return size == 4 ? narrow.value : wide.value;
}

#endif
