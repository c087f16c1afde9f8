/* Writes to standard error the seconds that one call takes: of plain C, and of compiled R. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "kernels.h"

__attribute__((noipa)) static int plain(double x, double *result) { return *result = x * 3.7 * (1 - x), 0; }

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec * 1e-9;
}

#define TIME(name, calls, call)                                                \
  do {                                                                         \
    const double started = now();                                              \
    for (long i = 0; i < calls; i++) if (call) return 1;                       \
    fprintf(stderr, "%s\t%g\n", name, (now() - started) / calls);              \
  } while (0)

int main(void) {
  double expected, result, *data = calloc(4000 * 4000, sizeof *data);
  TIME("plain", 100000000, plain(0.25, &expected));
  TIME("scalar", 100000000, kernels_logistic(0.25, &result));
  if (result != expected) return 1;
  TIME("2 x 2", 3000000, kernels_corner((raot_matrix){data, 2, 2, NULL}, &result));
  TIME("4000 x 4000", 3000000, kernels_corner((raot_matrix){data, 4000, 4000, NULL}, &result));
  const raot_matrix vector = {data, 8, 1, NULL};
  TIME("a declared vector", 3000000, kernels_first(vector, &result));
  TIME("two vectors and their product", 3000000, kernels_dot(vector, vector, &result));
  double memory[8];
  raot_buffer buffer = {memory, sizeof memory, 0};
  raot_matrix doubled;
  TIME("a vector in and out", 3000000, kernels_twice_into(NULL, vector, &buffer, &doubled));
  kernels_handle *handle;
  if (kernels_open(&handle)) return 1;
  TIME("a vector through a handle", 30000, kernels_first_on(handle, vector, &result));
  kernels_close(handle);
  free(data);
  return result != 0;
}
