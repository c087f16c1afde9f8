/* Turns R values into trees of structs, and back. Numbers are not copied on the way in. */
#include <string.h>

#include "interface.h"

static const SEXPTYPE kinds[] = {NILSXP,  LGLSXP,  INTSXP,  REALSXP, STRSXP, VECSXP, RAWSXP,
                                 CPLXSXP, EXPRSXP, LANGSXP, LISTSXP, SYMSXP, CLOSXP};
enum { KIND_COUNT = sizeof kinds / sizeof *kinds };
/* How far into lists a signature looks. R's `example_of` looks as far. */
enum { SIGNATURE_DEPTH = 2, SIGNATURE_FIELDS = 32 };

void *take_scratch(scratch *memory, size_t count, size_t size) {
  const size_t words = count * size / sizeof *memory->words;
  if (words > sizeof memory->words / sizeof *memory->words - memory->used) return R_alloc(count, (int)size);
  memory->used += words;
  return memory->words + memory->used - words;
}

/* Visits the attributes as they are stored, so that automatic row names stay compact. */
static void map_attributes(SEXP x, SEXP (*visit)(SEXP, SEXP, void *), void *data) {
#if R_VERSION >= R_Version(4, 6, 0)
  R_mapAttrib(x, visit, data);
#else
  for (SEXP rest = ATTRIB(x); rest != R_NilValue; rest = CDR(rest)) visit(TAG(rest), CAR(rest), data);
#endif
}

static SEXP count_attribute(SEXP name, SEXP value, void *count) {
  (void)name;
  (void)value;
  ++*(size_t *)count;
  return NULL;
}

typedef struct {
  node *owner;
  scratch *memory;
} attribute_target;

static void append_attribute(node *owner, const char *name, node value) {
  owner->attribute_names[owner->attribute_count] = name;
  owner->attributes[owner->attribute_count++] = value;
}

static SEXP add_attribute(SEXP name, SEXP value, void *data) {
  const attribute_target *target = data;
  const char *text = Rf_translateCharUTF8(PRINTNAME(name));
  /* What R notes of the place of code in a file holds an environment, and says nothing about the value. */
  if (!strcmp(text, "srcref") || !strcmp(text, "srcfile") || !strcmp(text, "wholeSrcref")) return NULL;
  append_attribute(target->owner, text, to_node(value, target->memory));
  return NULL;
}

static int64_t kind_of(SEXPTYPE type) {
  int64_t kind = 0;
  while (kind < KIND_COUNT && kinds[kind] != type) kind++;
  return kind;
}

/* Fills in the elements of a call or a pairlist. Gives its tags, or NULL if it has none. */
static const char **add_cells(node *result, SEXP cells, scratch *memory) {
  node *elements = take_scratch(memory, result->length, sizeof *elements);
  const char **tags = take_scratch(memory, result->length, sizeof *tags);
  bool has_tags = false;
  for (R_xlen_t i = 0; i < result->length; i++, cells = CDR(cells)) {
    elements[i] = to_node(Rf_inherits(CAR(cells), "srcref") ? R_NilValue : CAR(cells), memory);
    tags[i] = TAG(cells) == R_NilValue ? "" : Rf_translateCharUTF8(PRINTNAME(TAG(cells)));
    has_tags |= TAG(cells) != R_NilValue;
  }
  result->data = elements;
  return has_tags ? tags : NULL;
}

node to_node(SEXP x, scratch *memory) {
  const SEXPTYPE type = TYPEOF(x) == BUILTINSXP || TYPEOF(x) == SPECIALSXP ? CLOSXP : TYPEOF(x);
  node result = {kind_of(type), Rf_xlength(x), NULL, 0, NULL, NULL};
  const char **tags = NULL;
  if (result.kind == KIND_COUNT || (type != CLOSXP && Rf_isS4(x)))
    Rf_error("a value of type '%s' cannot pass from R to compiled code", Rf_isS4(x) ? "S4" : Rf_type2char(type));
  if (type == CLOSXP || type == NILSXP) {
    result.data = x;
    return result;
  } else if (type == STRSXP || type == SYMSXP) {
    const char **texts = take_scratch(memory, result.length, sizeof *texts);
    for (R_xlen_t i = 0; i < result.length; i++) {
      SEXP text = type == SYMSXP ? PRINTNAME(x) : STRING_ELT(x, i);
      texts[i] = text == NA_STRING ? NULL : Rf_translateCharUTF8(text);
    }
    result.data = texts;
  } else if (type == VECSXP || type == EXPRSXP) {
    R_CheckStack();
    node *elements = take_scratch(memory, result.length, sizeof *elements);
    for (R_xlen_t i = 0; i < result.length; i++) elements[i] = to_node(VECTOR_ELT(x, i), memory);
    result.data = elements;
  } else if (type == LANGSXP || type == LISTSXP) {
    R_CheckStack();
    tags = add_cells(&result, x, memory);
  } else {
    result.data = DATAPTR_RO(x);
  }

  size_t count = tags != NULL;
  map_attributes(x, count_attribute, &count);
  if (count == 0) return result;
  R_CheckStack();
  result.attributes = take_scratch(memory, count, sizeof *result.attributes);
  result.attribute_names = take_scratch(memory, count, sizeof *result.attribute_names);
  if (tags) append_attribute(&result, "names", (node){kind_of(STRSXP), result.length, tags, 0, NULL, NULL});
  map_attributes(x, add_attribute, &(attribute_target){&result, memory});
  return result;
}

static SEXP symbol_of(const char *name) {
  if (!*name) return R_MissingArg;
  SEXP symbol = Rf_installTrChar(PROTECT(Rf_mkCharCE(name, CE_UTF8)));
  UNPROTECT(1);
  return symbol;
}

static SEXP closure_of(const node *source, const library *owner) {
  SEXP formals = PROTECT(from_node(source->data, owner));
  SEXP pointer = PROTECT(R_MakeExternalPtr((void *)owner, R_NilValue, R_NilValue));
  SEXP number = PROTECT(Rf_ScalarReal((double)source->length));
  SEXP closure = call_helper("returned_closure", Rf_list3(pointer, number, formals));
  UNPROTECT(3);
  return closure;
}

static SEXP cells_of(const node *source, const library *owner) {
  SEXP first = PROTECT(Rf_allocList((int)source->length));
  const node *element = source->data;
  for (SEXP cell = first; cell != R_NilValue; cell = CDR(cell)) SETCAR(cell, from_node(element++, owner));
  SEXP cells = kinds[source->kind] == LANGSXP && source->length > 0 ? Rf_lcons(CAR(first), CDR(first)) : first;
  UNPROTECT(1);
  return cells;
}

static SEXP vector_of(const node *source, const library *owner) {
  const SEXPTYPE kind = kinds[source->kind];
  const R_xlen_t length = source->length;
  SEXP x = PROTECT(Rf_allocVector(kind, length));
  const char *const *texts = source->data;
  const node *elements = source->data;
  for (R_xlen_t i = 0; kind == STRSXP && i < length; i++)
    SET_STRING_ELT(x, i, texts[i] ? Rf_mkCharCE(texts[i], CE_UTF8) : NA_STRING);
  for (R_xlen_t i = 0; (kind == VECSXP || kind == EXPRSXP) && i < length; i++)
    SET_VECTOR_ELT(x, i, from_node(&elements[i], owner));
  if (length > 0) {
    if (kind == LGLSXP) memcpy(LOGICAL(x), source->data, length * sizeof(int));
    if (kind == INTSXP) memcpy(INTEGER(x), source->data, length * sizeof(int));
    if (kind == REALSXP) memcpy(REAL(x), source->data, length * sizeof(double));
    if (kind == CPLXSXP) memcpy(COMPLEX(x), source->data, length * sizeof(Rcomplex));
    if (kind == RAWSXP) memcpy(RAW(x), source->data, length);
  }
  UNPROTECT(1);
  return x;
}

SEXP from_node(const node *source, const library *owner) {
  R_CheckStack();
  const SEXPTYPE kind = kinds[source->kind];
  if (kind == NILSXP) return R_NilValue;
  if (kind == SYMSXP) return symbol_of(*(const char *const *)source->data);
  SEXP x = PROTECT(kind == CLOSXP                       ? closure_of(source, owner)
                   : kind == LANGSXP || kind == LISTSXP ? cells_of(source, owner)
                                                        : vector_of(source, owner));
  for (int64_t i = 0; i < source->attribute_count; i++) {
    SEXP value = PROTECT(from_node(&source->attributes[i], owner));
    Rf_setAttrib(x, symbol_of(source->attribute_names[i]), value);
    UNPROTECT(1);
  }
  UNPROTECT(1);
  return x;
}

/* A step of the hash of Fowler, Noll and Vo. */
static uint64_t mixed(uint64_t hash, uint64_t part) { return (hash ^ part) * 0x100000001b3; }

static uint64_t mixed_with_text(uint64_t hash, const char *text) {
  while (text && *text) hash = mixed(hash, (unsigned char)*text++);
  return hash;
}

static const node *attribute_of(const node *x, const char *name) {
  for (int64_t i = 0; i < x->attribute_count; i++)
    if (strcmp(x->attribute_names[i], name) == 0) return &x->attributes[i];
  return NULL;
}

static uint64_t mixed_with_type(uint64_t hash, const node *x, int depth) {
  const node *dim = attribute_of(x, "dim");
  if (kinds[x->kind] != VECSXP) return mixed(mixed(hash, x->kind), dim ? 1 + dim->length : x->length != 1);
  const node *names = attribute_of(x, "names"), *elements = x->data;
  const int64_t fields = depth == SIGNATURE_DEPTH ? 0 : names ? SIGNATURE_FIELDS : 1;
  for (int64_t i = 0; i < x->length && i < fields; i++) {
    if (names) hash = mixed_with_text(hash, ((const char *const *)names->data)[i]);
    hash = mixed_with_type(hash, &elements[i], depth + 1);
  }
  return mixed(hash, x->kind);
}

/* Equal for arguments of the same types. A collision only costs speed, as compiled code checks its types. */
uint64_t signature_of(const request *asked) {
  uint64_t hash = 0xcbf29ce484222325;
  for (int64_t i = 0; i < asked->count; i++)
    hash = mixed_with_type(mixed_with_text(hash, asked->names[i]), &asked->arguments[i], 0);
  return hash;
}
