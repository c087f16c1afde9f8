/* Each routine leans on one part of R's C interface that differs most from raot's own values. */

#include <stdlib.h>

#include <R.h>
#include <R_ext/Rdynload.h>
#include <Rinternals.h>

static SEXP fail(SEXP text) {
    PROTECT(allocVector(VECSXP, 100));
    R_alloc(1000, 1);
    warning("about to fail");
    error("failed with %s", CHAR(STRING_ELT(text, 0)));
}

static SEXP call_it(void *f) {
    SEXP result = eval(PROTECT(lang1(f)), R_GlobalEnv);
    UNPROTECT(1);
    return result;
}

static void clean(void *data, Rboolean jump) { Rprintf("cleaning up, jump %d\n", jump); }

static SEXP guarded(SEXP f) {
    SEXP result = R_UnwindProtect(call_it, f, clean, NULL, PROTECT(R_MakeUnwindCont()));
    UNPROTECT(1);
    return result;
}

static SEXP with_first(SEXP call, SEXP value) {
    SEXP copy = PROTECT(duplicate(call));
    SETCDR(copy, CONS(value, CDR(copy)));
    SET_TAG(CDR(copy), install("first"));
    UNPROTECT(1);
    return copy;
}

static SEXP shared_tail(void) {
    SEXP both = PROTECT(allocVector(VECSXP, 2)), tail = PROTECT(list1(R_NilValue));
    SET_VECTOR_ELT(both, 0, LCONS(install("f"), tail));
    SET_VECTOR_ELT(both, 1, LCONS(install("g"), tail));
    eval(ScalarReal(0), R_GlobalEnv);
    SETCAR(tail, ScalarReal(0));
    UNPROTECT(2);
    return both;
}

static SEXP mark(SEXP x) {
    setAttrib(x, install("marked"), ScalarLogical(TRUE));
    return R_NilValue;
}

static SEXP shortened(SEXP n) {
    SEXP texts = PROTECT(allocVector(STRSXP, 100));
    for (int i = 0; i < 100; i++) SET_STRING_ELT(texts, i, mkChar(i % 2 ? "odd" : "even"));
    SETLENGTH(texts, asInteger(n));
    SET_TRUELENGTH(texts, 100);
    SET_GROWABLE_BIT(texts);
    UNPROTECT(1);
    return texts;
}

static void release(SEXP pointer) {
    Rprintf("released %d\n", *(int *)R_ExternalPtrAddr(pointer));
    R_chk_free(R_ExternalPtrAddr(pointer));
}

static SEXP counter(void) {
    SEXP pointer = PROTECT(R_MakeExternalPtr(R_Calloc(1, int), R_NilValue, R_NilValue));
    R_RegisterCFinalizer(pointer, release);
    UNPROTECT(1);
    return pointer;
}

static SEXP repeatedly(SEXP f, SEXP times) {
    SEXP call = PROTECT(lang2(f, R_NilValue));
    double total = 0;
    for (int i = 0; i < asInteger(times); i++) {
        SETCADR(call, ScalarInteger(i));
        total += XLENGTH(eval(call, R_GlobalEnv));
    }
    UNPROTECT(1);
    return ScalarReal(total);
}

static SEXP tags(SEXP args) { return getAttrib(CDR(args), R_NamesSymbol); }

static void doubled(double *x, int *n, char **label) {
    for (int i = 0; i < *n; i++) x[i] *= 2;
    label[0][0] = 'X';
}

static SEXP clear_first(SEXP x) {
    REAL(x)[0] = 0;
    return R_NilValue;
}

/* The object is that of the first call, which its variable keeps alive. */
static SEXP count_in(SEXP x) {
    static SEXP kept;
    if (!kept) kept = x;
    INTEGER(kept)[0]++;
    return R_NilValue;
}

static SEXP drop_and_rename(SEXP x) {
    for (SEXP cell = ATTRIB(x); cell != R_NilValue; cell = CDR(cell)) {
        if (TAG(cell) == install("dropped")) setAttrib(x, TAG(cell), R_NilValue);
        if (TAG(cell) == install("old")) SET_TAG(cell, install("new"));
    }
    return x;
}

static SEXP claimed_length(void) {
    SEXP numbers = allocVector(INTSXP, 50);
    SETLENGTH(numbers, 4000);
    int length = LENGTH(numbers);
    SETLENGTH(numbers, 50);
    return ScalarInteger(length);
}

/* The counter comes alone, or first in a pairlist. R code reads it while this is still running. */
static SEXP step_through(SEXP counter, SEXP f) {
    int *count = INTEGER(isInteger(counter) ? counter : CAR(counter));
    for (*count = 1; *count <= 3; ++*count) call_it(f);
    *count = 0;
    return R_NilValue;
}

static SEXP unused_dots(SEXP frame) {
    int count = 0;
    for (SEXP cell = findVar(R_DotsSymbol, frame); cell != R_NilValue; cell = CDR(cell)) {
        count += TYPEOF(CAR(cell)) == PROMSXP && PRVALUE(CAR(cell)) == R_UnboundValue;
    }
    return ScalarInteger(count);
}

static SEXP characters(SEXP text) { return ScalarInteger((int)mbstowcs(NULL, CHAR(asChar(text)), 0)); }

/* Fills one vector that it drops and one that it returns, through their data pointers and by the setter. */
static SEXP reversed(SEXP texts) {
    int n = LENGTH(texts);
    SEXP result = R_NilValue;
    for (int round = 0; round < 2; round++) {
        result = allocVector(STRSXP, n);
        for (int i = 0; i < n; i++) STRING_PTR(result)[i] = STRING_ELT(texts, n - 1 - i);
        SET_STRING_ELT(result, 0, STRING_ELT(texts, n - 1));
    }
    return result;
}

/* Overwrites a filled character vector or list through its data pointer, and then lets R code drop the source. */
static SEXP overwrite(SEXP target, SEXP make, SEXP then) {
    SEXP *elements = DATAPTR(target), source = call_it(make);
    SEXP first = isString(source) ? STRING_ELT(source, 0) : VECTOR_ELT(source, 0);
    for (int i = 0; i < LENGTH(target); i++) elements[i] = first;
    call_it(then);
    if (!isString(target)) SET_VECTOR_ELT(target, 0, R_NilValue);
    return R_NilValue;
}

/* Writes through a pointer that an earlier call has taken. */
static SEXP write_later(SEXP x) {
    static SEXP *elements;
    if (elements == NULL) {
        elements = STRING_PTR(x);
    } else {
        elements[0] = STRING_ELT(x, 0);
    }
    return R_NilValue;
}

static SEXP is_same(SEXP x, SEXP y) { return ScalarLogical(x == y); }

/* Keeps the address of a number, which its variable alone protects. */
static SEXP point_at(SEXP number) { return R_MakeExternalPtr(REAL(number), R_NilValue, R_NilValue); }

static SEXP double_target(SEXP pointer) { return ScalarReal(*(double *)R_ExternalPtrAddr(pointer) *= 2); }

static SEXP weakly(SEXP key) { return R_MakeWeakRef(key, R_NilValue, R_NilValue, FALSE); }

#define ROUTINE(name, count) {#name, (DL_FUNC)&name, count}

void R_init_cells(DllInfo *library) {
    static const R_CMethodDef plain[] = {ROUTINE(doubled, 3), {NULL}};
    static const R_CallMethodDef calls[] = {
        ROUTINE(fail, 1), ROUTINE(guarded, 1),   ROUTINE(with_first, 2), ROUTINE(shared_tail, 0),
        ROUTINE(mark, 1), ROUTINE(shortened, 1), ROUTINE(counter, 0),    ROUTINE(repeatedly, 2),
        ROUTINE(clear_first, 1), ROUTINE(count_in, 1), ROUTINE(drop_and_rename, 1), ROUTINE(claimed_length, 0),
        ROUTINE(characters, 1), ROUTINE(overwrite, 3), ROUTINE(write_later, 1), ROUTINE(is_same, 2),
        ROUTINE(step_through, 2), ROUTINE(unused_dots, 1), ROUTINE(reversed, 1), ROUTINE(point_at, 1),
        ROUTINE(double_target, 1), ROUTINE(weakly, 1),
        {NULL},
    };
    static const R_ExternalMethodDef external[] = {ROUTINE(tags, -1), {NULL}};
    R_registerRoutines(library, plain, calls, NULL, external);
}
