//! The table's columns for the stages that check and link. They cut across its rows, so they are listed by purpose.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// Its subscripts may be missing arguments.
    Indexes,
    /// Its second argument is a name, and no variable.
    SelectsByName,
    Signals,
    /// It tells an environment by its place on the stack.
    CountsFrames,
    /// It defines the function that its first argument names.
    Defines,
    DefinesMethods,
    /// It calls the function that it is given in this position.
    CallsFirst,
    CallsSecond,
    CallsThird,
    ExpectsFailure,
    /// It can get hold of the runtime's own conditions.
    Catches,
    /// It can give a list dimensions. Printing such a list formats its objects, which takes much of the library.
    Arranges,
    /// It brings in objects of any class.
    Loads,
    /// The same, with functions and formulas that may call any function.
    Restores,
    /// The resolver rewrites its calls, but the evaluator meets them as they were written.
    IsRewritten,
    /// A string passed to it is only text.
    TakesText,
    /// A string passed to it may be the name of a function.
    TakesFunctionName,
    /// It works on no functions.
    TakesOperands,
    /// A string passed to it is code.
    Parses,
    /// The same, and other arguments may be any code.
    ParsesAnything,
    /// Without such an argument, it reads code from elsewhere.
    ReadsCode,
    /// Its result may hold any name.
    BuildsText,
    /// It finds a function by the name in its first argument.
    FindsFunction,
    /// The same in its second.
    FindsSecond,
    /// The same in its first, where it is told to look in the library or not told where.
    FindsVariable,
    /// Its first argument may be such a name.
    MayFind,
    GivesLibrary,
    /// The names of its arguments may be looked up.
    Lists,
}

#[rustfmt::skip]
pub static PURPOSES: &[(Purpose, &str)] = {
    use Purpose::*;
    &[
        (Indexes, "[ [[ [<- [[<-"),
        (SelectsByName, "$ @"),
        (Signals, "stop warning"),
        (CountsFrames, "as.environment pos.to.env"),
        (Defines, "assign delayedAssign makeActiveBinding setGeneric setMethod"),
        (DefinesMethods, "setRefClass"),
        (CallsFirst, "Map mapply do.call"),
        (CallsSecond, "lapply sapply vapply"),
        (CallsThird, "apply tapply"),
        (ExpectsFailure, "try tryCatch expect_error assertError"),
        (Catches, "tryCatch try withCallingHandlers globalCallingHandlers mclapply mcmapply"),
        (Arranges, "apply array as.matrix attr<- attributes<- cbind dim<- mapply matrix outer rbind sapply structure t
            vapply"),
        (Loads, "readRDS load unserialize dget .foreign_objects"),
        (Restores, "readRDS load unserialize"),
        (IsRewritten, "local replicate stopifnot %>%"),
        (TakesText, "stop warning message inherits paste paste0 cat sprintf gettextf == !="),
        (TakesFunctionName, ":: ::: Map UseMethod apply args as.name as.symbol by call do.call exists existsFunction formals
            get get0 getExportedValue getFromNamespace getFunction getS3method invisible lapply mapply match.fun sapply
            setGeneric setMethod tapply vapply"),
        (TakesOperands, "+ - * / ^ < > <= >= == != %in% ! & | ["),
        (Parses, "parse str2lang str2expression as.formula formula"),
        (ParsesAnything, "parse str2lang str2expression dget"),
        (ReadsCode, "parse dget .allow_any_source"),
        (BuildsText, "commandArgs gsub paste paste0 readLines readline scan sprintf strsplit sub substr substring tolower
            toupper"),
        (FindsFunction, "call do.call getFunction match.fun"),
        (FindsSecond, "lapply sapply vapply getExportedValue"),
        (FindsVariable, "get get0"),
        (MayFind, "call do.call getFunction match.fun get get0 Reduce as.name"),
        (GivesLibrary, "baseenv asNamespace"),
        (Lists, "list c"),
    ]
};
