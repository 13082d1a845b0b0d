/* Every format of ground motion, and the decoding of text. */
#include "base/numbers.h"
#include "fuzz.h"
#include "io/motion.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const abut_motion_options choices[] = {{0},
                                                  {"g", 0.01},
                                                  {.column = 2},
                                                  {.channel = 2, .scale = -2},
                                                  {"g", 0.01, .column = 1},
                                                  {"g", 0.01, .wrapped = true}};
    const char *path = as_file(data, size);
    for (int32_t i = 0; i < ABUT_COUNT(choices); i++) {
        abut_error err = {0};
        ABUT_LOCAL abut_motion *motion = abut_read_motion(path, choices[i], &err);
        if (!check_outcome(motion, path, &err)) continue;
        assert(motion->dt > 0 && isfinite(motion->dt) && motion->values->rows >= 2);
        check_matrix(motion->values);
    }
    return 0;
}
