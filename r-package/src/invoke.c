/* The package's entry points: loads libraries, and passes them the arguments of the R function that stands for one. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <inttypes.h>
#include <stdio.h>

#include "interface.h"

#include <R_ext/Rdynload.h>

/* Calls with yet other types run the code that was compiled for none. */
enum { MOST_VERSIONS = 8 };
/* How many values a routine for .Call takes at most. R's `routines` has as many. */
enum { MOST_VALUES = 6 };

/* What a handle points at. A handle that was restored from a file points at nothing. */
typedef struct {
  const library *general;
  /* The library of the last call, if it has a shortcut for this function. */
  const library *recent;
  int64_t function;
  bool specialises, has_dots;
  int version_count;
  struct {
    uint64_t signature;
    const library *library;
  } versions[MOST_VERSIONS];
} compiled;

/* What a handle protects: that struct, `missing(x)` for each formal, `list(...)` and `nargs()`. */
enum { PART_STORAGE, PART_TESTS, PART_DOTS, PART_COUNT_CALL, PART_COUNT };

static bool has_attributes(SEXP x) {
#if R_VERSION >= R_Version(4, 5, 0)
  return ANY_ATTRIB(x);
#else
  return ATTRIB(x) != R_NilValue;
#endif
}

static inline void describe_argument(node *described, SEXP x, scratch *memory) {
  if (TYPEOF(x) == REALSXP && !has_attributes(x)) {
    *described = (node){KIND_DOUBLE, XLENGTH(x), DATAPTR_RO(x), 0, NULL, NULL};
  } else {
    *described = to_node(x, memory);
  }
}

static void add_argument(request *asked, SEXP name, SEXP value, scratch *memory) {
  asked->names[asked->count] = name == R_BlankString ? NULL : Rf_translateCharUTF8(name);
  describe_argument(&asked->arguments[asked->count++], value, memory);
}

/* Evaluates the arguments that were given, which their promises then protect. Gives the list of those in `...`. */
static SEXP gather(request *asked, const compiled *function, SEXP parts, SEXP frame, scratch *memory) {
  SEXP tests = VECTOR_ELT(parts, PART_TESTS);
  const R_xlen_t formals = XLENGTH(tests);
  int64_t *is_given = take_scratch(memory, formals, sizeof *is_given), given = 0;
  for (R_xlen_t i = 0; i < formals; i++) given += is_given[i] = !LOGICAL(Rf_eval(VECTOR_ELT(tests, i), frame))[0];
  SEXP dots = PROTECT(function->has_dots ? Rf_eval(VECTOR_ELT(parts, PART_DOTS), frame) : R_NilValue);
  const R_xlen_t dot_count = Rf_xlength(dots);
  /* `missing` also holds for a default of the caller's own that it passes on. */
  if (given < formals && given + dot_count < Rf_asInteger(Rf_eval(VECTOR_ELT(parts, PART_COUNT_CALL), frame))) {
    for (R_xlen_t i = 0; i < formals; i++)
      if (!is_given[i])
        is_given[i] = Rf_asLogical(call_helper("is_passed_on", Rf_list2(frame, CADR(VECTOR_ELT(tests, i)))));
  }

  asked->names = take_scratch(memory, formals + dot_count, sizeof *asked->names);
  asked->arguments = take_scratch(memory, formals + dot_count, sizeof *asked->arguments);
  for (R_xlen_t i = 0; i < formals; i++) {
    SEXP name = CADR(VECTOR_ELT(tests, i));
    if (is_given[i]) add_argument(asked, PRINTNAME(name), Rf_eval(name, frame), memory);
    if (!function->has_dots && asked->count == i + 1) asked->in_place = asked->count;
  }
  SEXP names = Rf_getAttrib(dots, R_NamesSymbol);
  for (R_xlen_t i = 0; i < dot_count; i++)
    add_argument(asked, names == R_NilValue ? R_BlankString : STRING_ELT(names, i), VECTOR_ELT(dots, i), memory);
  UNPROTECT(1);
  return dots;
}

static const library *library_for(compiled *function, const request *asked) {
  if (!function->specialises) return function->general;
  const uint64_t signature = signature_of(asked);
  for (int i = 0; i < function->version_count; i++)
    if (function->versions[i].signature == signature) return function->versions[i].library;
  if (function->version_count == MOST_VERSIONS) return function->general;

  char key[17];
  snprintf(key, sizeof key, "%016" PRIx64, signature);
  SEXP given = PROTECT(Rf_allocVector(STRSXP, asked->count));
  for (int64_t i = 0; i < asked->count; i++)
    SET_STRING_ELT(given, i, Rf_mkCharCE(asked->names[i] ? asked->names[i] : "", CE_UTF8));
  SEXP loaded = call_helper("specialised", Rf_list2(PROTECT(Rf_mkString(key)), given));
  const library *version = R_ExternalPtrAddr(loaded);
  UNPROTECT(2);
  if (function->version_count < MOST_VERSIONS) {
    function->versions[function->version_count].signature = signature;
    function->versions[function->version_count++].library = version;
  }
  return version;
}

static compiled *function_of(SEXP handle) {
  if (TYPEOF(handle) != EXTPTRSXP) Rf_error("this is not a compiled function");
  compiled *function = R_ExternalPtrAddr(handle);
  if (function) return function;
  call_helper("revive", Rf_list1(handle));
  return R_ExternalPtrAddr(handle);
}

static SEXP go_the_long_way(compiled *function, request *asked, bool *is_visible) {
  const library *chosen = library_for(function, asked);
  function->recent = chosen->entry.shortcut && function->function == FUNCTION_ENTRY ? chosen : NULL;
  return perform(chosen, asked, is_visible);
}

/* For .External2, which lets this look at the frame for the arguments that were given. */
static SEXP raot_invoke(SEXP call, SEXP primitive, SEXP arguments, SEXP frame) {
  (void)call;
  (void)primitive;
  SEXP handle = CADR(arguments);
  compiled *function = function_of(handle);
  scratch memory;
  memory.used = 0;
  request asked = {NULL, function->function, 0, 0, NULL, NULL};
  PROTECT(gather(&asked, function, R_ExternalPtrProtected(handle), frame, &memory));
  const bool may_cut_short = function->recent && asked.in_place == asked.count;
  bool is_visible = true;
  SEXP result = may_cut_short ? take_shortcut(function->recent, asked.arguments, asked.count) : NULL;
  PROTECT(result = result ? result : go_the_long_way(function, &asked, &is_visible));
  /* .External2 leaves the result as visible as the last thing that was evaluated. */
  Rf_eval(PROTECT(is_visible ? R_NilValue : Rf_lang1(Rf_install("invisible"))), R_BaseEnv);
  UNPROTECT(3);
  return result;
}

/* There is an argument for each formal. */
static SEXP request_with(SEXP handle, int count, node *arguments) {
  compiled *function = R_ExternalPtrAddr(handle);
  SEXP tests = VECTOR_ELT(R_ExternalPtrProtected(handle), PART_TESTS);
  const char *names[MOST_VALUES];
  for (int i = 0; i < count; i++) names[i] = Rf_translateCharUTF8(PRINTNAME(CADR(VECTOR_ELT(tests, i))));
  request asked = {NULL, function->function, count, count, names, arguments};
  bool is_visible;
  SEXP result = go_the_long_way(function, &asked, &is_visible);
  return is_visible ? result : call_helper("return_unseen", Rf_list1(result));
}

/* For .Call, which byte code runs soonest, and which has evaluated every formal. */
static inline SEXP invoke_with(SEXP handle, int count, const SEXP *values) {
  compiled *function = function_of(handle);
  scratch memory;
  memory.used = 0;
  node arguments[MOST_VALUES];
  for (int i = 0; i < count; i++) describe_argument(&arguments[i], values[i], &memory);
  SEXP result = function->recent ? take_shortcut(function->recent, arguments, count) : NULL;
  return result ? result : request_with(handle, count, arguments);
}

static SEXP invoke_1(SEXP handle, SEXP a) { return invoke_with(handle, 1, &a); }
static SEXP invoke_2(SEXP handle, SEXP a, SEXP b) { return invoke_with(handle, 2, (SEXP[]){a, b}); }
static SEXP invoke_3(SEXP handle, SEXP a, SEXP b, SEXP c) { return invoke_with(handle, 3, (SEXP[]){a, b, c}); }
static SEXP invoke_4(SEXP handle, SEXP a, SEXP b, SEXP c, SEXP d) {
  return invoke_with(handle, 4, (SEXP[]){a, b, c, d});
}
static SEXP invoke_5(SEXP handle, SEXP a, SEXP b, SEXP c, SEXP d, SEXP e) {
  return invoke_with(handle, 5, (SEXP[]){a, b, c, d, e});
}
static SEXP invoke_6(SEXP handle, SEXP a, SEXP b, SEXP c, SEXP d, SEXP e, SEXP f) {
  return invoke_with(handle, 6, (SEXP[]){a, b, c, d, e, f});
}

/* The bare address of the routine for so many values, which .Call takes with fewer checks than a registered one. */
static SEXP raot_routine(SEXP count) {
  static const DL_FUNC routines[MOST_VALUES] = {(DL_FUNC)&invoke_1, (DL_FUNC)&invoke_2, (DL_FUNC)&invoke_3,
                                                (DL_FUNC)&invoke_4, (DL_FUNC)&invoke_5, (DL_FUNC)&invoke_6};
  return R_MakeExternalPtrFn(routines[Rf_asInteger(count) - 1], Rf_install("native symbol"), R_NilValue);
}

static SEXP raot_needs_all_arguments(SEXP loaded) {
  return Rf_ScalarLogical(((const library *)R_ExternalPtrAddr(loaded))->entry.needs_all_arguments != 0);
}

static void forget_closure(SEXP handle) {
  const compiled *function = R_ExternalPtrAddr(handle);
  function->general->forget(function->function);
}

static SEXP raot_new_handle(void) { return R_MakeExternalPtr(NULL, R_NilValue, R_NilValue); }

/* `calls` is a list of the tests, `list(...)` or NULL, and `nargs()`. */
static SEXP raot_connect(SEXP handle, SEXP loaded, SEXP number, SEXP calls, SEXP specialises) {
  SEXP parts = PROTECT(Rf_allocVector(VECSXP, PART_COUNT));
  compiled *function = (compiled *)RAW(SET_VECTOR_ELT(parts, PART_STORAGE, Rf_allocVector(RAWSXP, sizeof *function)));
  for (int part = PART_TESTS; part < PART_COUNT; part++)
    SET_VECTOR_ELT(parts, part, VECTOR_ELT(calls, part - PART_TESTS));
  *function = (compiled){.general = R_ExternalPtrAddr(loaded),
                         .function = (int64_t)Rf_asReal(number),
                         .specialises = Rf_asLogical(specialises),
                         .has_dots = VECTOR_ELT(parts, PART_DOTS) != R_NilValue};
  R_SetExternalPtrProtected(handle, parts);
  R_SetExternalPtrAddr(handle, function);
  if (function->function != FUNCTION_ENTRY) R_RegisterCFinalizer(handle, forget_closure);
  UNPROTECT(1);
  return R_NilValue;
}

/* Runs the library's top-level code, which fails on a lesser processor. The library stays loaded until R ends. */
static SEXP raot_load(SEXP path) {
  void *opened = dlopen(Rf_translateChar(STRING_ELT(path, 0)), RTLD_NOW | RTLD_LOCAL);
  if (!opened) Rf_error("cannot load the compiled code: %s", dlerror());
  library found;
  *(void **)&found.call = dlsym(opened, "session_call");
  *(void **)&found.release = dlsym(opened, "session_release");
  *(void **)&found.forget = dlsym(opened, "session_forget");
  *(void **)&found.interrupt = dlsym(opened, "session_interrupt");
  const entry *described = dlsym(opened, "session_entry");
  if (!found.call || !found.release || !found.forget || !found.interrupt || !described)
    Rf_error("this version of the raot command does not fit the package");
  found.entry = *described;
  library *loaded = R_Calloc(1, library);
  *loaded = found;
  pass_interrupts_on();
  perform(loaded, &(request){NULL, FUNCTION_ONLY_START, 0, 0, NULL, NULL}, &(bool){false});
  return R_MakeExternalPtr(loaded, R_NilValue, R_NilValue);
}

void R_init_raot(DllInfo *info) {
  static const R_CallMethodDef calls[] = {{"raot_new_handle", (DL_FUNC)&raot_new_handle, 0},
                                          {"raot_connect", (DL_FUNC)&raot_connect, 5},
                                          {"raot_load", (DL_FUNC)&raot_load, 1},
                                          {"raot_routine", (DL_FUNC)&raot_routine, 1},
                                          {"raot_needs_all_arguments", (DL_FUNC)&raot_needs_all_arguments, 1},
                                          {NULL, NULL, 0}};
  static const R_ExternalMethodDef externals[] = {{"raot_invoke", (DL_FUNC)&raot_invoke, 1}, {NULL, NULL, 0}};
  R_registerRoutines(info, NULL, calls, NULL, externals);
  R_useDynamicSymbols(info, FALSE);
  /* The handler of interrupts and the finalizers of closures must outlast an unloading of the package. */
  Dl_info self;
  if (dladdr(calls, &self)) dlopen(self.dli_fname, RTLD_NOW | RTLD_NODELETE);
}
