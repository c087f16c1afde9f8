#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "tracker.h"

static void check(int status) {
  if (status == 0) return;
  fprintf(stderr, "%s\n", tracker_last_error());
  exit(1);
}

static void report(void *name, int kind, const char *text, int64_t length) {
  if (kind == RAOT_WARNING) printf("%s: %.*s\n", (const char *)name, (int)length, text);
}

static void track(char *name, const double readings[4], double noise) {
  tracker_handle *filter;
  check(tracker_open(&filter));
  check(tracker_set_hook(filter, report, name));
  check(tracker_set_seed(filter, 1));
  check(tracker_set_noise_on(filter, noise));

  /* Two readings at a time, with the positions in our own memory. */
  double positions[2];
  raot_buffer buffer = {positions, sizeof positions, 0};
  for (int start = 0; start < 4; start += 2) {
    tracker_update_result now;
    check(tracker_update_into(filter, (raot_matrix){readings + start, 2, 1, NULL}, &buffer, &now));
    printf("%s: at %.3f, speed %.3f\n", name, now.position.data[1], now.speed);
  }

  raot_matrix draws;
  check(tracker_forecast_on(filter, 5, 2, &draws));
  printf("%s: later at %.3f or %.3f\n", name, draws.data[0], draws.data[1]);
  tracker_forecast_free(&draws);
  check(tracker_close(filter));
}

int main(void) {
  track("car", (double[]){1.1, 1.9, 3.2, 3.9}, 0.25);
  track("boat", (double[]){10, 9.5, NAN, 8.4}, 4);
  return 0;
}
