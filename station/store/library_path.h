/* Where the user's own profiles and plans are, unless --library says otherwise. */
#pragma once

/* The installed daemon's settings for its store, and for any other the folder "library" beside it. free() it. */
char *store_library_path(const char *store);
