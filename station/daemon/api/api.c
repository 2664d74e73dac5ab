/* Lends the handlers a few store handles, so that memory does not grow with the number of connections. */
#include "station/daemon/api/api.h"

#include "station/base/alloc.h"

struct api *api_open(struct station *station, struct error *error)
{
    struct api *api = alloc_zeroed(1, sizeof *api);
    api->station = station;
    pthread_mutex_init(&api->reading, NULL);
    pthread_mutex_init(&api->mutex, NULL);
    pthread_cond_init(&api->returned, NULL);
    for (; api->idle < API_STORES; api->idle++) {
        /* The station has made the file, and history must stay readable on a full disk. */
        api->stores[api->idle] = store_open(station_config(station)->db_path, STORE_READ, error);
        if (!api->stores[api->idle]) {
            api_close(api);
            return NULL;
        }
    }
    return api;
}

void api_close(struct api *api)
{
    if (!api)
        return;
    for (size_t i = 0; i < api->idle; i++)
        store_close(api->stores[i]);
    pthread_cond_destroy(&api->returned);
    pthread_mutex_destroy(&api->mutex);
    pthread_mutex_destroy(&api->reading);
    free(api);
}

struct store *api_borrow_store(struct api *api)
{
    pthread_mutex_lock(&api->mutex);
    while (!api->idle)
        pthread_cond_wait(&api->returned, &api->mutex);
    struct store *store = api->stores[--api->idle];
    pthread_mutex_unlock(&api->mutex);
    return store;
}

void api_return_store(struct api *api, struct store *store)
{
    pthread_mutex_lock(&api->mutex);
    api->stores[api->idle++] = store;
    pthread_cond_signal(&api->returned);
    pthread_mutex_unlock(&api->mutex);
}
