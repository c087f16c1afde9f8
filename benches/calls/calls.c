/* Writes to standard error the seconds that one call takes: of plain C, and of compiled R. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "kernels.h"

__attribute__((noipa)) static int plain(double x, double *result) { return *result = x * 3.7 * (1 - x), 0; }

#define TIME(name, calls, call)                                                \
  do {                                                                         \
    const clock_t started = clock();                                           \
    for (long i = 0; i < calls; i++) if (call) return 1;                       \
    fprintf(stderr, "%s\t%g\n", name, (double)(clock() - started) / CLOCKS_PER_SEC / calls); \
  } while (0)

int main(void) {
  double expected, result, *data = calloc(4000 * 4000, sizeof *data);
  TIME("plain", 100000000, plain(0.25, &expected));
  TIME("scalar", 100000000, kernels_logistic(0.25, &result));
  if (result != expected) return 1;
  TIME("2 x 2", 300000, kernels_corner((raot_matrix){data, 2, 2, NULL}, &result));
  TIME("4000 x 4000", 300000, kernels_corner((raot_matrix){data, 4000, 4000, NULL}, &result));
  free(data);
  return result != 0;
}
