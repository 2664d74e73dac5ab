/* The open connections, and the time that each has left to deliver a request. libmicrohttpd's own timeout starts again
 * at every byte, so alone it would let a client that dribbles keep its place for ever. */
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    HTTP_MAX_CLIENTS = 96,
    HTTP_MAX_CONNECTIONS = 128, /* those beyond the clients are kept just long enough to be told why not */
    HTTP_REQUEST_SECONDS = 10,
    HTTP_MAX_UPLOADS = 3,               /* each is held in memory until it is answered */
    HTTP_UPLOAD_STEP_BYTES = 512 << 10, /* with each so many, an upload's time starts again */
};

struct http_client {
    int socket;
    bool used, surplus;
    bool begun; /* part of a request has come */
    bool dropped;
    int64_t deadline_ms; /* 0 while a request is being answered */
};

struct http_clients {
    pthread_mutex_t mutex;
    struct http_client all[HTTP_MAX_CONNECTIONS];
};

struct http_client *http_clients_add(struct http_clients *clients, int socket); /* NULL when there is no room */
void http_clients_remove(struct http_clients *clients, struct http_client *client);

enum http_phase { HTTP_WAITING, HTTP_RECEIVING, HTTP_ANSWERING };

/* False if the client has been dropped. */
bool http_clients_enter(struct http_clients *clients, struct http_client *client, enum http_phase phase);

/* Drops those whose time is up. `explain` first tells them so, which cannot be done from outside TLS. */
void http_clients_sweep(struct http_clients *clients, bool explain);
