/* Runs compiled code, and does in R what that asks for. R must never jump out through compiled frames. */
#include <setjmp.h>
#include <signal.h>

#include "interface.h"

typedef struct {
  const library *library;
  /* The last errand's result, and the continuation of a jump that waits for compiled code to unwind. */
  PROTECT_INDEX result_place, jump_place;
  SEXP jump;
  /* The top of R_alloc's memory, above which are only the nodes of the last errand's result. */
  const void *mark;
  scratch memory;
  node result;
} running_call;

/* NULL while R code runs. */
static running_call *volatile running;
static volatile sig_atomic_t was_interrupted;
static struct sigaction usual_action;
/* Ready for R_UnwindProtect, until a jump fills it. */
static SEXP spare_continuation;

static SEXP quoted(SEXP x) { return TYPEOF(x) == SYMSXP || TYPEOF(x) == LANGSXP ? Rf_lang2(R_QuoteSymbol, x) : x; }

static SEXP apply(SEXP function, SEXP arguments, SEXP env) {
  SEXP call = PROTECT(Rf_lcons(function, arguments));
  for (SEXP cell = arguments; cell != R_NilValue; cell = CDR(cell)) SETCAR(cell, quoted(CAR(cell)));
  SEXP result = Rf_eval(call, env);
  UNPROTECT(1);
  return result;
}

SEXP call_helper(const char *name, SEXP arguments) {
  PROTECT(arguments);
  SEXP space = PROTECT(R_FindNamespace(PROTECT(Rf_mkString("raot"))));
  SEXP result = apply(Rf_install(name), arguments, space);
  UNPROTECT(3);
  return result;
}

typedef struct {
  int stream;
  const char *bytes;
  size_t length;
} output;

static void print_output(void *data) {
  const output *text = data;
  (text->stream == 1 ? Rprintf : REprintf)("%.*s", (int)text->length, text->bytes);
}

static void write_output(int stream, const char *bytes, size_t length) {
  R_ToplevelExec(print_output, &(output){stream, bytes, length});
}

static const int *read_seed(int64_t *length) {
#if R_VERSION >= R_Version(4, 5, 0)
  SEXP seed = R_getVarEx(R_SeedsSymbol, R_GlobalEnv, FALSE, R_NilValue);
#else
  SEXP seed = Rf_findVarInFrame(R_GlobalEnv, R_SeedsSymbol);
#endif
  *length = TYPEOF(seed) == INTSXP ? XLENGTH(seed) : 0;
  return *length ? INTEGER(seed) : NULL;
}

static void write_seed(const node *seed) {
  if (!seed) return;
  Rf_defineVar(R_SeedsSymbol, PROTECT(from_node(seed, NULL)), R_GlobalEnv);
  UNPROTECT(1);
}

static void preserve(void *function) { R_PreserveObject(function); }

static bool keep(SEXP function) { return R_ToplevelExec(preserve, function); }

static void renew_continuation(void *unused) {
  (void)unused;
  SEXP continuation = PROTECT(R_MakeUnwindCont());
  R_PreserveObject(continuation);
  spare_continuation = continuation;
  UNPROTECT(1);
}

typedef struct {
  running_call *call;
  errand errand;
  SEXP function;
  const node *arguments, *seed;
} task;

static SEXP as_arguments(SEXP list) {
  SEXP arguments = PROTECT(Rf_allocList(Rf_length(list))), cell = arguments;
  for (R_xlen_t i = 0; i < XLENGTH(list); i++, cell = CDR(cell)) SETCAR(cell, VECTOR_ELT(list, i));
  SEXP names = Rf_getAttrib(list, R_NamesSymbol);
  if (names != R_NilValue && arguments != R_NilValue) Rf_setAttrib(arguments, R_NamesSymbol, names);
  UNPROTECT(1);
  return arguments;
}

static SEXP do_task(void *data) {
  const task *given = data;
  running_call *call = given->call;
  write_seed(given->seed);
  SEXP list = PROTECT(from_node(given->arguments, call->library));
  SEXP result = given->errand == ERRAND_CALL     ? apply(given->function, as_arguments(list), R_GlobalEnv)
                : given->errand == ERRAND_SIGNAL ? call_helper("relay", as_arguments(list))
                                                 : call_helper("call_and_catch", Rf_list2(given->function, list));
  REPROTECT(result, call->result_place);
  vmaxset(call->mark);
  call->memory.used = 0;
  call->result = to_node(result, &call->memory);
  UNPROTECT(1);
  return R_NilValue;
}

static void stop_jump(void *target, Rboolean is_jumping) {
  if (is_jumping) longjmp(*(jmp_buf *)target, 1);
}

static const node *run_errand(int64_t which, SEXP function, const node *arguments, const node *seed) {
  running_call *const call = running;
  if (!call || (!spare_continuation && !R_ToplevelExec(renew_continuation, NULL))) return NULL;
  /* An errand within this one gets another. */
  SEXP const continuation = spare_continuation;
  spare_continuation = NULL;
  running = NULL;
  jmp_buf target;
  if (setjmp(target)) {
    REPROTECT(call->jump = continuation, call->jump_place);
    R_ReleaseObject(continuation);
    running = call;
    return NULL;
  }
  R_UnwindProtect(do_task, &(task){call, (errand)which, function, arguments, seed}, stop_jump, &target, continuation);
  if (spare_continuation) R_ReleaseObject(spare_continuation);
  spare_continuation = continuation;
  running = call;
  return &call->result;
}

static const host session = {write_output, run_errand, read_seed, keep, R_ReleaseObject};

typedef struct {
  const library *library;
  reply *reply;
} answer;

static SEXP read_answer(void *data) {
  const answer *given = data;
  write_seed(given->reply->seed);
  return given->reply->value ? from_node(given->reply->value, given->library) : R_NilValue;
}

static void release_answer(void *data) { ((answer *)data)->library->release(((answer *)data)->reply); }

SEXP perform(const library *compiled, request *asked, bool *is_visible) {
  running_call call, *const outer = running;
  call.library = compiled;
  PROTECT_WITH_INDEX(R_NilValue, &call.result_place);
  PROTECT_WITH_INDEX(call.jump = R_NilValue, &call.jump_place);
  call.mark = vmaxget();
  asked->host = &session;

  was_interrupted = 0;
  running = &call;
  answer given = {compiled, compiled->call(asked)};
  running = outer;

  const int64_t status = given.reply->status;
  SEXP value = PROTECT(R_ExecWithCleanup(read_answer, &given, release_answer, &given));
  if (call.jump != R_NilValue) R_ContinueUnwind(call.jump);
  if (was_interrupted) R_CheckUserInterrupt();
  if (status == REPLY_FAILED) call_helper("fail", Rf_list1(value));
  *is_visible = status == REPLY_VISIBLE;
  UNPROTECT(3);
  return value;
}

SEXP take_shortcut(const library *compiled, const node *arguments, int64_t count) {
  /* It runs no errand, so only the handler of interrupts looks at this. */
  running_call call, *const outer = running;
  call.library = compiled;
  number result;
  was_interrupted = 0;
  running = &call;
  const int64_t kind = compiled->entry.shortcut(arguments, count, &result);
  running = outer;
  if (was_interrupted) R_CheckUserInterrupt();
  return kind == KIND_DOUBLE    ? Rf_ScalarReal(result.real)
         : kind == KIND_INTEGER ? Rf_ScalarInteger(result.whole)
         : kind == KIND_LOGICAL ? Rf_ScalarLogical(result.whole)
                                : NULL;
}

static void on_interrupt(int number);

static void install_handler(void) {
  struct sigaction action = usual_action;
  action.sa_handler = on_interrupt;
  sigaction(SIGINT, &action, NULL);
}

static void on_interrupt(int number) {
  const running_call *call = running;
  if (call) {
    was_interrupted = 1;
    call->library->interrupt();
  }
  usual_action.sa_handler(number);
  /* R's handler installs itself again. */
  install_handler();
}

/* Puts a handler in front of R's for good, as two system calls would cost more than the rest of a call. */
void pass_interrupts_on(void) {
  struct sigaction current;
  sigaction(SIGINT, NULL, &current);
  const bool is_function = current.sa_handler != SIG_DFL && current.sa_handler != SIG_IGN;
  if (usual_action.sa_handler || !is_function || (current.sa_flags & SA_SIGINFO)) return;
  usual_action = current;
  install_handler();
}
