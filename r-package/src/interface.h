/* What passes between this package and a library that raot built. The runtime's embed/session has the same structs. */
#ifndef RAOT_INTERFACE_H
#define RAOT_INTERFACE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <R.h>
#include <R_ext/Visibility.h>
#include <Rinternals.h>
#include <Rversion.h>

/* data holds numbers, C strings with NULL for NA, or nodes. A symbol has one string. A function of the session is its
   SEXP. A compiled one has its number as the length, and a node of its formals. */
typedef struct node {
  int64_t kind, length;
  const void *data;
  int64_t attribute_count;
  const char **attribute_names;
  struct node *attributes;
} node;

/* The first of the kinds. */
enum { KIND_NULL, KIND_LOGICAL, KIND_INTEGER, KIND_DOUBLE };

typedef enum { ERRAND_CALL, ERRAND_CALL_AND_CATCH, ERRAND_SIGNAL } errand;

typedef struct {
  void (*write)(int stream, const char *bytes, size_t length);
  const node *(*run)(int64_t errand, SEXP function, const node *arguments, const node *seed);
  const int *(*seed)(int64_t *length);
  bool (*keep)(SEXP);
  void (*let_go)(SEXP);
} host;

enum { FUNCTION_ONLY_START = -1, FUNCTION_ENTRY = 0 };

typedef struct {
  const host *host;
  int64_t function, count, in_place;
  const char **names;
  node *arguments;
} request;

enum { REPLY_VISIBLE, REPLY_INVISIBLE, REPLY_FAILED };

typedef struct {
  int64_t status;
  const node *value, *seed;
} reply;

typedef union {
  int whole;
  double real;
} number;

/* How the library's entry can be called sooner than any other function. */
typedef struct {
  int64_t needs_all_arguments;
  /* NULL if there is none. Gives the kind of the result, or KIND_NULL if the call must go the long way. */
  int64_t (*shortcut)(const node *arguments, int64_t count, number *result);
} entry;

typedef struct {
  entry entry;
  reply *(*call)(const request *);
  void (*release)(reply *);
  void (*forget)(int64_t function);
  void (*interrupt)(void);
} library;

/* nodes.c */

/* Memory that lasts as long as R_alloc's. A small call needs none of R's. */
typedef struct {
  size_t used;
  int64_t words[256];
} scratch;

attribute_hidden void *take_scratch(scratch *, size_t count, size_t size);
attribute_hidden node to_node(SEXP, scratch *);
attribute_hidden SEXP from_node(const node *, const library *);
attribute_hidden uint64_t signature_of(const request *);

/* host.c */

/* Calls a function of this package's namespace with the values in a pairlist. */
attribute_hidden SEXP call_helper(const char *name, SEXP arguments);
/* Gives the result of the request, or signals its failure. */
attribute_hidden SEXP perform(const library *, request *, bool *is_visible);
/* Gives the result of the entry's shortcut, or NULL if that declines. */
attribute_hidden SEXP take_shortcut(const library *, const node *arguments, int64_t count);
attribute_hidden void pass_interrupts_on(void);

#endif
