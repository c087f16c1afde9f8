/* A library that runs out of memory says so, and goes on working. */
#define _DEFAULT_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>

#include "hoard.h"

int main(int count, char **arguments) {
  const double cells[] = {1, 2};
  const struct rlimit limit = {300 << 20, 300 << 20};
  double sum = 0;
  if (count != 2 || setrlimit(RLIMIT_AS, &limit) != 0) return 2;
  for (int round = 0; round < 2; round++) {
    if (hoard_hoard(atoi(arguments[1])) == 0) return 3;
    printf("%.15s\n", hoard_last_error());
    if (hoard_total((raot_matrix){cells, 2, 1, NULL}, &sum) != 0 || sum != 3) return 4;
  }
  return 0;
}
