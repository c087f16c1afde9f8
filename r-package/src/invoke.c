/* The package's entry points: loads libraries, and passes them the arguments of the R function that stands for one. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <inttypes.h>
#include <stdio.h>

#include "interface.h"

#include <R_ext/Rdynload.h>

/* Calls with yet other types run the code that was compiled for none. */
enum { MOST_VERSIONS = 8 };

/* What a handle points at. A handle that was restored from a file points at nothing. */
typedef struct {
  const library *general;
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

static void add_argument(request *asked, SEXP name, SEXP value, scratch *memory) {
  asked->names[asked->count] = name == R_BlankString ? NULL : Rf_translateCharUTF8(name);
  asked->arguments[asked->count++] = to_node(value, memory);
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

static const library *library_for(compiled *function, const request *asked, SEXP frame) {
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
  SEXP loaded = call_helper("specialised", Rf_list3(frame, PROTECT(Rf_mkString(key)), given));
  const library *version = R_ExternalPtrAddr(loaded);
  UNPROTECT(2);
  if (function->version_count < MOST_VERSIONS) {
    function->versions[function->version_count].signature = signature;
    function->versions[function->version_count++].library = version;
  }
  return version;
}

static SEXP raot_invoke(SEXP call, SEXP primitive, SEXP arguments, SEXP frame) {
  (void)call;
  (void)primitive;
  SEXP handle = CADR(arguments);
  if (TYPEOF(handle) != EXTPTRSXP) Rf_error("this is not a compiled function");
  if (!R_ExternalPtrAddr(handle)) call_helper("revive", Rf_list1(frame));
  compiled *function = R_ExternalPtrAddr(handle);
  scratch memory;
  memory.used = 0;
  request asked = {NULL, function->function, 0, 0, NULL, NULL};
  PROTECT(gather(&asked, function, R_ExternalPtrProtected(handle), frame, &memory));
  SEXP result = perform(library_for(function, &asked, frame), &asked, frame);
  UNPROTECT(1);
  return result;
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
  if (!found.call || !found.release || !found.forget || !found.interrupt)
    Rf_error("this version of the raot command does not fit the package");
  library *loaded = R_Calloc(1, library);
  *loaded = found;
  pass_interrupts_on();
  perform(loaded, &(request){NULL, FUNCTION_ONLY_START, 0, 0, NULL, NULL}, R_NilValue);
  return R_MakeExternalPtr(loaded, R_NilValue, R_NilValue);
}

void R_init_raot(DllInfo *info) {
  static const R_CallMethodDef calls[] = {{"raot_new_handle", (DL_FUNC)&raot_new_handle, 0},
                                          {"raot_connect", (DL_FUNC)&raot_connect, 5},
                                          {"raot_load", (DL_FUNC)&raot_load, 1},
                                          {NULL, NULL, 0}};
  static const R_ExternalMethodDef externals[] = {{"raot_invoke", (DL_FUNC)&raot_invoke, 1}, {NULL, NULL, 0}};
  R_registerRoutines(info, NULL, calls, NULL, externals);
  R_useDynamicSymbols(info, FALSE);
  /* The handler of interrupts and the finalizers of closures must outlast an unloading of the package. */
  Dl_info self;
  if (dladdr(calls, &self)) dlopen(self.dli_fname, RTLD_NOW | RTLD_NODELETE);
}
