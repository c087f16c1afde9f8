//! The table's columns for the stages that check, link, export and explain. They cut across its rows, so they are
//! listed by purpose.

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
    Evaluates,
    /// In quoted code, its first argument may call replacement functions.
    Assigns,
    /// Given a number, it finds a frame further up than its caller's.
    CountsCallers,
    IsCalledByRuntime,
    /// The formula or the family of a loaded model is likely to call it.
    IsModelTerm,
    /// Text from anywhere often names it, and it costs little to link.
    IsOperator,
    IsGroupGeneric,
    /// A name that goes on from it after a dot is no method.
    IsNoGeneric,
    /// It only looks like a method.
    IsNoMethod,
    /// It and its methods compute something, and draw that unless they are told not to.
    MayDraw,
    /// It compiles a function in armacmp's dialect.
    Compiles,
    /// quickr's mark of a function to compile.
    MarksFunction,
    Declares,
    TestsTrue,
    TestsFalse,
    /// It puts its other arguments into the format that is its first.
    Formats,
    MakesComplex,
    /// Its result is complex if an argument is, as with arithmetic.
    KeepsComplex,
    /// It gives an array as many dimensions as it has, as elementwise functions do.
    KeepsRank,
    /// Its result may have more dimensions than its argument.
    MayAddRank,
    /// Its named arguments are the fields of its result.
    MakesFields,
    MakesClass,
    /// Its result has names, unless an argument `names` says otherwise.
    MakesNames,
    /// It gives its first argument names.
    AddsNames,
    /// Its named arguments become attributes of its first.
    AddsAttributes,
    GetsNames,
    GetsClass,
    /// Its second argument names the attribute.
    GetsAttribute,
    GetsAllAttributes,
}

impl Purpose {
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        PURPOSES.iter().filter(move |(purpose, _)| *purpose == self).flat_map(|(_, names)| names.split_whitespace())
    }

    pub fn is_served_by(self, name: &str) -> bool {
        super::Primitive::named(name).serves(self)
    }
}

const _: () = assert!(PURPOSES.len() <= u64::BITS as usize, "a primitive has one bit for each purpose");

#[rustfmt::skip]
pub const PURPOSES: &[(Purpose, &str)] = {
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
        (Evaluates, "eval"),
        (Assigns, "<- = <<-"),
        (CountsCallers, "parent.frame"),
        (IsCalledByRuntime, "print print.default deparse as.character"),
        (IsModelTerm, "log log2 log10 log1p exp sqrt abs I poly scale factor as.factor as.numeric offset cbind list c sin
            cos + - * / ^ ( > < =="),
        (IsOperator, "+ - * / ^ %% %/% < > <= >= == != & | !"),
        (IsGroupGeneric, "Arith Compare Logic Math Ops Summary"),
        (IsNoGeneric, "is as"),
        (IsNoMethod, "split.screen close.screen"),
        (MayDraw, "acf barplot boxplot ccf hist pacf qqnorm qqplot spec.ar spec.pgram spectrum"),
        (Compiles, "compile compile_optimization_problem"),
        (MarksFunction, "quick"),
        (Declares, "declare"),
        (TestsTrue, "isTRUE"),
        (TestsFalse, "isFALSE"),
        (Formats, "sprintf"),
        (MakesComplex, "complex as.complex fft mvfft polyroot"),
        (KeepsComplex, "%*% .compiled_product Conj [ [[ aperm array c cbind cumprod cumsum matrix mean outer prod rbind
            rep rev solve sum t"),
        (KeepsRank, "Arg Conj Im Mod Re aperm fft sweep"),
        (MayAddRank, "simplify2array"),
        (MakesFields, "list data.frame"),
        (MakesClass, "as.Date Sys.Date Sys.time as.POSIXct ISOdate difftime as.difftime factor as.factor ordered table ts
            I data.frame"),
        (MakesNames, "coef coefficients quantile"),
        (AddsNames, "setNames"),
        (AddsAttributes, "structure"),
        (GetsNames, "names"),
        (GetsClass, "class oldClass"),
        (GetsAttribute, "attr"),
        (GetsAllAttributes, "attributes"),
    ]
};
