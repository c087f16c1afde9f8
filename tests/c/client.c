/* Two libraries in one program, called from four threads with small stacks. */
#define _DEFAULT_SOURCE
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "edges.h"
#include "shapes.h"

#define EXPECT(condition) \
  do { if (!(condition)) { fprintf(stderr, "line %d: %s\n", __LINE__, #condition); _Exit(1); } } while (0)
#define FAILS(library, call, words) EXPECT(library##_##call != 0 && strstr(library##_last_error(), words))

static const double square[] = {2, 0, 0, 4}, singular[] = {1, 2, 2, 4};
static const int32_t counts[] = {1, 2, 3}, keep[] = {1, 0, 1};

static void scalars(void) {
  double value = 0;
  EXPECT(shapes_set_offset(10) == 0 && shapes_shift(1, 2, &value) == 0 && value == 21);
  EXPECT(shapes_set_offset(100) == 0 && shapes_shift(1, 2, &value) == 0 && value == 201);
  FAILS(shapes, shift(-1, 2, &value), "x is negative");
  FAILS(shapes, shift(1, 2, NULL), "null");
  EXPECT(value == 201 && shapes_shift(1, INT32_MIN, &value) == 0 && value != value);
}

static void arrays(void) {
  shapes_describe_result described;
  const raot_integer_matrix given = {counts, 3, 1, NULL};
  const raot_string label = {"total!", 5, NULL};
  EXPECT(shapes_describe(given, (raot_logical_matrix){keep, 3, 1, NULL}, label, &described) == 0);
  EXPECT(described.counts.data[1] == 0 && described.large.data[2] && described.any && !strcmp(described.text.data, "total 4"));
  shapes_free_integer(&described.counts);
  shapes_free_logical(&described.large);
  shapes_free_string(&described.text);
  shapes_free_string(&described.text);
  FAILS(shapes, describe(given, (raot_logical_matrix){keep, 2, 1, NULL}, label, &described), "`keep` must have length 3");

  /* What the library keeps of an input is a copy. */
  double value, *brief = calloc(2, sizeof *brief);
  brief[1] = 7;
  EXPECT(shapes_remember((raot_matrix){brief, 2, 1, NULL}, &value) == 0);
  free(brief);
  EXPECT(shapes_remember((raot_matrix){square, 2, 2, NULL}, &value) == 0 && value == 7);
}

static void edges(void) {
  raot_matrix result;
  double value;
  FAILS(edges, inverse((raot_matrix){singular, 2, 2, NULL}, &result), "singular");
  FAILS(edges, inverse((raot_matrix){NULL, 2, 2, NULL}, &result), "null");
  FAILS(edges, inverse((raot_matrix){square, -2, 2, NULL}, &result), "impossible size");
  FAILS(edges, inverse((raot_matrix){square, INT64_MAX, INT64_MAX, NULL}, &result), "impossible size");
  FAILS(edges, zeros(1e15, &result), "cannot allocate");
  FAILS(edges, depth(-1, &value), "stack");
  EXPECT(edges_depth(20, &value) == 0 && value == 20);
  EXPECT(edges_inverse((raot_matrix){square, 2, 2, NULL}, &result) == 0 && result.data[3] == 0.25);
  edges_free(&result);
}

static void *exercise(void *unused) {
  for (int round = 0; round < 5; round++) scalars(), arrays(), edges();
  return unused;
}

/* Only the first page of the matrix can be read, so a copy would fault. */
static void borrowing(void) {
  double value = 1, *data = mmap(NULL, 1000 * 1000 * sizeof *data, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  EXPECT(data != MAP_FAILED && mprotect(data, 4096, PROT_READ) == 0);
  EXPECT(edges_corner((raot_matrix){data, 1000, 1000, NULL}, &value) == 0 && value == 0);
}

/* By now the main thread's R objects are gone. */
static void too_late(void) {
  double value;
  FAILS(shapes, shift(1, 2, &value), "thread is ending");
  puts("ok");
}

int main(void) {
  pthread_t threads[4];
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, 512 * 1024);
  for (int i = 0; i < 4; i++) EXPECT(pthread_create(&threads[i], &attributes, exercise, NULL) == 0);
  for (int i = 0; i < 4; i++) pthread_join(threads[i], NULL);
  double value;
  EXPECT(shapes_shift(1, 2, &value) == 0 && value == 21);
  borrowing();
  return atexit(too_late);
}
