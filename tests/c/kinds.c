/* Every kind of value that crosses, and handles, buffers, callbacks and hooks, from several threads. */
#define _DEFAULT_SOURCE
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "kinds.h"

#define EXPECT(condition) \
  do { if (!(condition)) { fprintf(stderr, "line %d: %s: %s\n", __LINE__, #condition, kinds_last_error()); _Exit(1); } } while (0)
#define FAILS(call, words) EXPECT(kinds_##call != 0 && strstr(kinds_last_error(), words))
#define TEXT(literal) {literal, sizeof literal - 1, NULL}

static const double four[] = {1, 2, 3, 4};
static const raot_matrix pair = {four, 2, 1, NULL}, square = {four, 2, 2, NULL};

static void arrays(void) {
  raot_array cube;
  EXPECT(kinds_cube(square, &cube) == 0 && cube.rank == 3 && cube.dim[2] == 2 && cube.data[0] == 1 && cube.data[7] == 5);
  kinds_cube_free(&cube);
  kinds_cube_free(&cube);

  static const int32_t cells[] = {1, 2, 3, 4, 5, 6};
  raot_matrix sums;
  EXPECT(kinds_layer_sums((raot_integer_array){cells, 3, (int64_t[]){1, 2, 3}, NULL}, &sums) == 0);
  EXPECT(sums.rows == 3 && sums.data[2] == 11);
  kinds_free(&sums);
  FAILS(layer_sums((raot_integer_array){cells, 2, (int64_t[]){2, 3}, NULL}, &sums), "must have 3 dimensions");
  FAILS(layer_sums((raot_integer_array){cells, 3, NULL, NULL}, &sums), "null");
  FAILS(layer_sums((raot_integer_array){cells, 3, (int64_t[]){1 << 30, 1 << 30, 1 << 30}, NULL}, &sums), "impossible");

  raot_complex_matrix waves, turned;
  EXPECT(kinds_spectrum((raot_matrix){four, 4, 1, NULL}, &waves) == 0 && waves.data[1].re == -2 && waves.data[1].im == 2);
  EXPECT(kinds_rotate(waves, (raot_complex){0, 1}, &turned) == 0 && turned.data[0].im == 10);
  kinds_spectrum_free(&waves);
  kinds_rotate_free(&turned);

  const raot_string words[] = {TEXT("ab"), {NULL, -1, NULL}, TEXT("")};
  raot_string_matrix loud;
  EXPECT(kinds_shout((raot_string_matrix){words, 3, 1, NULL}, &loud) == 0 && !strcmp(loud.data[0].data, "AB"));
  EXPECT(loud.rows == 3 && loud.data[1].length == -1 && loud.data[2].length == 0);
  kinds_shout_free(&loud);

  raot_raw_matrix flipped;
  EXPECT(kinds_flip((raot_raw_matrix){(const uint8_t *)"\1\2", 2, 1, NULL}, 3, &flipped) == 0 && flipped.data[1] == 1);
  kinds_flip_free(&flipped);

  FAILS(wrong_length(pair, &sums), "the result must have length 2, not 1");
  EXPECT(kinds_zeros_like((raot_matrix){four, 1, 4, NULL}, &sums) == 0 && sums.rows == 4 && sums.data[0] == 2);
  kinds_free(&sums);
}

static void lists(void) {
  const kinds_summarise_study_groups_item groups[] = {{10, {four, 2, 1, NULL}}, {1, {four, 4, 1, NULL}}};
  const kinds_summarise_study study = {true, TEXT("trial"), {groups, 2, NULL}};
  kinds_summarise_result summary;
  EXPECT(kinds_summarise(study, &summary) == 0 && summary.about.count == 2 && !strcmp(summary.about.name.data, "trial"));
  EXPECT(summary.sums.length == 2 && summary.sums.data[0].data[1] == 30 && summary.sums.data[1].rows == 4);
  kinds_summarise_free(&summary);

  double memory[32];
  raot_buffer buffer = {memory, 16, 0};
  FAILS(summarise_into(NULL, study, &buffer, &summary), "the buffer has 16");
  EXPECT(buffer.size > 16 && buffer.size <= (int64_t)sizeof memory);
  buffer.capacity = buffer.size;
  EXPECT(kinds_summarise_into(NULL, study, &buffer, &summary) == 0 && summary.sums.data[1].data[3] == 10);
  EXPECT(!summary.sums.owner && summary.about.name.data == (const char *)memory);
}

static void keep_schema(struct ArrowSchema *schema) { (void)schema, abort(); }
static void keep_array(struct ArrowArray *array) { (void)array, abort(); }

static void tables(void) {
  /* The last three rows of: group = a, b, a, b and x = 1, 2, 3, 4. */
  const void *entry_buffers[] = {NULL, (int32_t[]){0, 1, 2}, "ba"}, *code_buffers[] = {NULL, (int8_t[]){1, 0, 1, 0}};
  const void *x_buffers[] = {NULL, (int64_t[]){1, 2, 3, 4}}, *no_buffers[] = {NULL};
  struct ArrowSchema entry_type = {.format = "u", .release = keep_schema};
  struct ArrowSchema group_type = {.format = "c", .name = "group", .dictionary = &entry_type, .release = keep_schema};
  struct ArrowSchema x_type = {.format = "l", .name = "x", .release = keep_schema}, *types[] = {&group_type, &x_type};
  struct ArrowArray entries = {.length = 2, .n_buffers = 3, .buffers = entry_buffers, .release = keep_array};
  struct ArrowArray group = {.length = 4, .n_buffers = 2, .buffers = code_buffers, .dictionary = &entries, .release = keep_array};
  struct ArrowArray x = {.length = 4, .n_buffers = 2, .buffers = x_buffers, .release = keep_array}, *columns[] = {&group, &x};
  raot_table means, again, table = {
    {.format = "+s", .n_children = 2, .children = types, .release = keep_schema},
    {.length = 3, .offset = 1, .n_buffers = 1, .buffers = no_buffers, .n_children = 2, .children = columns, .release = keep_array}};
  EXPECT(kinds_mean_by(table, &means) == 0 && means.array.length == 2 && !strcmp(means.schema.children[1]->name, "mean"));
  EXPECT(kinds_same_table(means, &again) == 0);
  kinds_mean_by_free(&means);
  EXPECT(!memcmp(again.array.children[0]->dictionary->buffers[2], "ba", 2));

  /* A column that is moved out outlives its table. */
  struct ArrowArray moved = *again.array.children[1];
  again.array.children[1]->release = NULL;
  again.array.release(&again.array);
  again.schema.release(&again.schema);
  EXPECT(((const double *)moved.buffers[1])[0] == 3);
  moved.release(&moved);

  FAILS(same_table(means, &again), "released");
  x_type.name = "y";
  FAILS(mean_by(table, &means), "must have an element `x`");
  x_type.format = "d:9,2";
  FAILS(mean_by(table, &means), "`table$y` has the Arrow format 'd:9,2'");
  x.length = 2;
  FAILS(mean_by(table, &means), "not valid Arrow data");
}

static int distance(void *centre, raot_matrix x, double *result) {
  const double *to = centre;
  *result = pow(x.data[0] - to[0], 2) + pow(x.data[1] - to[1], 2);
  return 0;
}

static int refuse(void *context, raot_matrix x, double *result) { return (void)context, (void)x, (void)result, 7; }

typedef struct { pthread_t thread; kinds_handle *handle; double doubled[2]; int64_t rows; } doubler;

static int double_it(void *context, raot_matrix x, raot_string note, raot_matrix *result) {
  doubler *state = context;
  double value;
  EXPECT(pthread_equal(pthread_self(), state->thread) && note.length >= 5);
  FAILS(call_kept(&value), "");
  if (state->handle) FAILS(draw_on(state->handle, &value), "its own call");
  for (int i = 0; i < 2; i++) state->doubled[i] = 2 * x.data[i];
  *result = (raot_matrix){state->doubled, state->rows, 1, NULL};
  return 0;
}

static void callbacks(kinds_handle *handle) {
  double centre[] = {3, -1}, value;
  raot_matrix best;
  EXPECT(kinds_minimise_on(handle, (kinds_minimise_objective){distance, centre}, pair, &best) == 0);
  EXPECT(fabs(best.data[0] - 3) < 1e-5 && fabs(best.data[1] + 1) < 1e-5);
  kinds_free(&best);
  FAILS(call_kept_on(handle, &value), "only be called during the call");
  FAILS(minimise_on(handle, (kinds_minimise_objective){refuse, NULL}, pair, &best), "`objective` failed with status 7");
  FAILS(minimise_on(handle, (kinds_minimise_objective){NULL, NULL}, pair, &best), "null pointer");

  doubler state = {pthread_self(), handle, {0, 0}, 2};
  EXPECT(kinds_map_twice_on(handle, (kinds_map_twice_f){double_it, &state}, pair, &best) == 0 && best.data[1] == 8);
  kinds_free(&best);
  state.rows = 1;
  FAILS(map_twice_on(handle, (kinds_map_twice_f){double_it, &state}, pair, &best), "`f` must have length 2, not 1");
}

static void record(void *log, int kind, const char *text, int64_t length) {
  double value;
  FAILS(draw(&value), "hook");
  sprintf((char *)log + strlen(log), "%d:%.*s|", kind, (int)length, text);
}

static void record_only(void *log, int kind, const char *text, int64_t length) {
  sprintf((char *)log + strlen(log), "%d:%.*s|", kind, (int)length, text);
}

static kinds_handle *shared;

static void *exercise(void *unused) {
  kinds_handle *own;
  double value, memory[3];
  char log[64] = "";
  raot_matrix sums;
  EXPECT(kinds_open_(&own) == 0);
  arrays(), lists(), tables(), callbacks(NULL), callbacks(own);

  /* set.seed(42); runif(1) */
  EXPECT(kinds_set_seed(own, 42) == 0 && kinds_set_seed(NULL, 42) == 0);
  EXPECT(kinds_draw_on(own, &value) == 0 && fabs(value - 0.914806043496355) < 1e-14);
  EXPECT(kinds_draw(&value) == 0 && fabs(value - 0.914806043496355) < 1e-14);

  /* A buffer that the declaration shows to be too small is refused before the state changes. */
  raot_buffer buffer = {memory, 16, 0};
  FAILS(add_into(own, pair, &buffer, &sums), "needs 24 bytes");
  FAILS(add_into(own, pair, NULL, &sums), "needs 24 bytes");
  buffer.capacity = 24;
  EXPECT(kinds_add_into(own, pair, &buffer, &sums) == 0 && sums.data == memory && !sums.owner && memory[2] == 3);
  for (int round = 0; round < 25; round++) EXPECT(kinds_add_into(shared, pair, &buffer, &sums) == 0);

  EXPECT(kinds_set_hook(own, record_only, log) == 0 && kinds_chatter_on(own, 1, &value) == 0);
  EXPECT(!strcmp(log, "1:out\n|2:note\n|3:careful|"));
  EXPECT(kinds_close(own) == 0);
  return unused;
}

static void forking(void) {
  double before, of_parent, of_child;
  int ends[2], status;
  EXPECT(pipe(ends) == 0 && kinds_draw(&before) == 0);
  const pid_t child = fork();
  EXPECT(kinds_draw(&of_parent) == 0);
  if (child == 0) {
    FAILS(draw_on(shared, &before), "fork");
    EXPECT(write(ends[1], &of_parent, sizeof of_parent) == sizeof of_parent);
    execl("/bin/true", "true", (char *)NULL);
  }
  EXPECT(waitpid(child, &status, 0) == child && status == 0);
  EXPECT(read(ends[0], &of_child, sizeof of_child) == sizeof of_child && of_child != of_parent);
}

int main(void) {
  pthread_t threads[4];
  raot_matrix sums;
  double value;
  char log[64] = "";
  EXPECT(kinds_open_(&shared) == 0);
  for (int i = 0; i < 4; i++) EXPECT(pthread_create(&threads[i], NULL, exercise, NULL) == 0);
  for (int i = 0; i < 4; i++) pthread_join(threads[i], NULL);
  EXPECT(kinds_add_on(shared, pair, &sums) == 0 && sums.data[2] == 303);
  kinds_free(&sums);
  forking();
  EXPECT(kinds_close(shared) == 0 && kinds_close(NULL) == 0);

  EXPECT(kinds_set_hook(NULL, record, log) == 0 && kinds_chatter(1, &value) == 0);
  EXPECT(!strcmp(log, "1:out\n|2:note\n|3:careful|"));
  EXPECT(kinds_set_hook(NULL, NULL, NULL) == 0 && kinds_chatter(1, &value) == 0);
  EXPECT(kinds_open(5, &value) == 0 && value == 5);
  return 0;
}
