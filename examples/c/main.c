#include <stdio.h>

#include "ridge.h"

int main(void) {
  const double design[] = {1, 1, 1, 1, 0, 1, 2, 3}, response[] = {1, 3, 5, 8};
  const raot_matrix X = {design, 4, 2, NULL}, y = {response, 4, 1, NULL};
  ridge_fit_result fit;
  if (ridge_fit(X, y, 0.1, &fit) != 0) {
    fprintf(stderr, "%s\n", ridge_last_error());
    return 1;
  }
  printf("intercept %.3f, slope %.3f, rss %.3f\n", fit.beta.data[0], fit.beta.data[1], fit.rss);
  ridge_free(&fit.beta);
  return 0;
}
