/* Test data for the memories. */
#include "station/checks/memory/contents.h"

#include <string.h>

struct image *contents_random(const struct controller *controller, struct random *random)
{
    struct image *image = image_new(controller->module);
    CHIPS_FOR_EACH(chip, controller) {
        for (int memory = 0; memory < controller->type->memory_count; memory++) {
            const struct memory *shape = &controller->type->memories[memory];
            for (int i = 0; i < shape->sure_cells * shape->cell_bytes; i++)
                image->bytes[chip][memory][i] = (uint8_t)random_next(random);
            memset(image->used[chip][memory], true, (size_t)shape->sure_cells);
        }
    }
    return image;
}

void contents_write_in_turn(struct controller *controller, const struct image *image)
{
    CHIPS_FOR_EACH(chip, controller) {
        image_write(controller, chip, image, NULL);
        controller_barrier(controller);
    }
}

void contents_write_between_reads(struct controller *controller, const struct image *image)
{
    CHIPS_FOR_EACH(chip, controller) {
        controller_use(controller, chip);
        for (int memory = 0; memory < controller->type->memory_count; memory++) {
            const struct memory *shape = &controller->type->memories[memory];
            size_t size = (size_t)shape->cell_bytes;
            for (int cell = 0; cell < shape->sure_cells; cell++) {
                if (cell % shape->run == 0) /* no more often, since an address would make up for a lost strobe */
                    controller->type->seek(controller, memory, cell);
                controller_put(controller, &image->bytes[chip][memory][(size_t)cell * size], size);
                controller_status(controller, NULL);
                controller_write_past_chip(controller);
            }
        }
        controller_barrier(controller);
    }
}
