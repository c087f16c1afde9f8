// Preloaded under valgrind, this sends the runtime's calls of mimalloc to the C library, where memcheck sees each block.
#include <stdlib.h>
#include <string.h>
#include <malloc.h>
#include <valgrind/valgrind.h>

// `Za` is any soname, as a program that holds compiled packages has that of R's library.
#define IN_PLACE_OF(name) I_REPLACE_SONAME_FNNAME_ZU(Za, name)

size_t IN_PLACE_OF(raot_most_spares)(void) {
    return 0;
}

void *IN_PLACE_OF(mi_malloc)(size_t size) {
    return malloc(size);
}

void *IN_PLACE_OF(mi_malloc_aligned)(size_t size, size_t alignment) {
    return memalign(alignment, size);
}

void *IN_PLACE_OF(mi_zalloc_aligned)(size_t size, size_t alignment) {
    void *block = memalign(alignment, size);
    return block ? memset(block, 0, size) : NULL;
}

void *IN_PLACE_OF(mi_realloc_aligned)(void *old, size_t size, size_t alignment) {
    void *block = memalign(alignment, size);
    if (block) {
        size_t old_size = malloc_usable_size(old);
        memcpy(block, old, old_size < size ? old_size : size);
        free(old);
    }
    return block;
}

void IN_PLACE_OF(mi_free)(void *block) {
    free(block);
}
