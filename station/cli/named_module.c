/* Lets commands name the profiles that the page offers. */
#include "station/cli/named_module.h"

#include <stdlib.h>
#include <unistd.h>

#include "station/daemon/library.h"
#include "station/store/library_path.h"
#include "station/store/store.h"

bool named_module_load(struct module *module, const char *name, const struct arguments *arguments, struct error *error)
{
    struct error ignored;
    char *store = access(name, F_OK) == 0 ? NULL : store_path(arguments->values[OPTION_DB], &ignored);
    char *library = store ? store_library_path(store) : NULL;
    char place[PATH_MAX];
    bool listed = library && library_find_module(library, name, place, &ignored);
    free(library);
    free(store);
    return module_load(module, listed ? place : name, error);
}
