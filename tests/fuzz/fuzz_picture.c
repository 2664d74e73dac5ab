/* Pictures, in every format. */
#include "fixtures/profile/module.h"
#include "patterns/picture.h"
#include "tests/fuzz/input.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static struct module module;
    struct error error = { 0 };
    require(module.chips || module_load(&module, "ks0108-128x32", &error));
    struct picture_origin origin;
    struct picture_choice choice = { .arrays = size % 4 ? NULL : "1,2" };
    struct bitmap *picture = picture_parse(bytes, size, &module.geometry, &choice, &origin, &error);
    if (explained(picture, &error))
        require(picture->width == module.geometry.width && picture->height == module.geometry.height);
    free(picture);
    return 0;
}
