# The table of tokens and constructs behind `getParseData`.
#
# It is made on demand from text that has been parsed already, so nothing here meets a syntax error. R numbers the items
# in the order in which its parser meets tokens and completes rules, and some of those rules leave no row. So the reader
# below takes a number at the same moments, and looks at the next token only when it must.

.token_pattern <- paste(
  "#[^\n]*", "\n", "[rR]([\"'])(-*)(?:\\(.*?\\)|\\[.*?\\]|\\{.*?\\})\\2\\1",
  "\"(?:[^\"\\\\]++|\\\\.)*+\"", "'(?:[^'\\\\]++|\\\\.)*+'", "`(?:[^`\\\\]++|\\\\.)*+`",
  "(?:0[xX][[:xdigit:].]*(?:[pP][-+]?[0-9]+)?|(?:[0-9]+\\.?[0-9]*|\\.[0-9]+)(?:[eE][-+]?[0-9]+)?)[Li]?",
  "[\\p{L}\\p{Nl}.][\\p{L}\\p{N}\\p{M}._]*", "%[^%\n]*%",
  "<<-|->>|:::|<-|->|[<>=!:]=|::|&&|\\|\\||\\|>|\\*\\*|\\[\\[", "[^\\s\\p{Z}]",
  sep = "|"
)

.token_names <- c(
  `<-` = "LEFT_ASSIGN", `<<-` = "LEFT_ASSIGN", `:=` = "LEFT_ASSIGN", `->` = "RIGHT_ASSIGN", `->>` = "RIGHT_ASSIGN",
  `=` = "EQ_ASSIGN", `<` = "LT", `<=` = "LE", `>` = "GT", `>=` = "GE", `==` = "EQ", `!=` = "NE", `&` = "AND",
  `&&` = "AND2", `|` = "OR", `||` = "OR2", `|>` = "PIPE", `**` = "'^'", `[[` = "LBB", `::` = "NS_GET",
  `:::` = "NS_GET_INT", `_` = "PLACEHOLDER", `\\` = "'\\\\'", `function` = "FUNCTION", `if` = "IF", `else` = "ELSE",
  `for` = "FOR", `in` = "IN", `while` = "WHILE", `repeat` = "REPEAT", `next` = "NEXT", `break` = "BREAK",
  `NULL` = "NULL_CONST", `\n` = "newline"
)

# How tightly each binary operator binds. A body, such as that of `if`, has 2, and a sign 14.
.token_precedence <- c(
  `'?'` = 1, EQ_ASSIGN = 3, LEFT_ASSIGN = 4, RIGHT_ASSIGN = 5, `'~'` = 6, OR = 7, OR2 = 7, AND = 8, AND2 = 8, LT = 10,
  LE = 10, GT = 10, GE = 10, EQ = 10, NE = 10, `'+'` = 11, `'-'` = 11, `'*'` = 12, `'/'` = 12, SPECIAL = 13, PIPE = 13,
  `':'` = 13.5, `'^'` = 15
)

.layout_tokens <- c("newline", "COMMENT", "LINE_DIRECTIVE")

# The column of each character of a line.
.columns_of_line <- function(line) {
  if (!grepl("\t", line, fixed = TRUE)) return(seq_len(nchar(line) + 1L))
  advance <- function(column, is_tab) if (is_tab) (column %/% 8L + 1L) * 8L else column + 1L
  Reduce(advance, c(strsplit(line, "")[[1L]] == "\t", FALSE), 0L, accumulate = TRUE)[-1L]
}

.tokens_of <- function(lines) {
  source <- paste0(lines, "\n", collapse = "")
  found <- gregexpr(paste0("(?s)", .token_pattern), source, perl = TRUE)
  text <- regmatches(source, found)[[1L]]
  token <- sprintf("'%s'", text)
  token[grepl("^[\\p{L}\\p{Nl}.`]", text, perl = TRUE)] <- "SYMBOL"
  token[grepl("^\\.?[0-9]|^(TRUE|FALSE|Inf|NaN|NA(_(integer|real|character|complex)_)?)$", text)] <- "NUM_CONST"
  token[grepl("^[rR]?[\"']", text)] <- "STR_CONST"
  token[startsWith(text, "%")] <- "SPECIAL"
  token[startsWith(text, "#")] <- "COMMENT"
  named <- match(text, names(.token_names))
  token[!is.na(named)] <- .token_names[named[!is.na(named)]]
  lines <- strsplit(source, "\n", fixed = TRUE)[[1L]]
  line_of <- rep(seq_along(lines), nchar(lines) + 1L)
  column_of <- unlist(lapply(lines, .columns_of_line))
  first <- as.vector(found[[1L]])
  last <- first + attr(found[[1L]], "match.length") - 1L
  token[column_of[first] == 1L & grepl("^#line[ \t]+[0-9]", text)] <- "LINE_DIRECTIVE"
  list(line1 = line_of[first], col1 = column_of[first], line2 = line_of[last], col2 = column_of[last], token = token,
       text = text)
}

# Hands out tokens and numbers, and keeps the rows. The first rows are the tokens, and the constructs follow them.
.token_reader <- function(tokens) {
  token <- c(tokens$token, "end")
  count <- length(token)
  id <- parent <- integer(count)
  first <- last <- seq_len(count)
  at <- 1L
  clock <- 0L
  tick <- function(times = 1L) clock <<- clock + times
  # For each open bracket, how many of its `if`s may still get an `else` from a later line.
  open_ifs <- integer()
  count_ifs <- function(change) {
    if (length(open_ifs) > 0L) open_ifs[[1L]] <<- max(0L, open_ifs[[1L]] + change)
  }
  peek <- function(skips_lines) {
    repeat {
      is_new <- id[[at]] == 0L
      if (is_new) id[[at]] <<- tick()
      if (is_new && !skips_lines && token[[at]] == "newline" && isTRUE(open_ifs[1L] > 0L)) look_for_else()
      if (!token[[at]] %in% .layout_tokens || !skips_lines && token[[at]] == "newline") return(token[[at]])
      at <<- at + 1L
    }
  }
  # If a statement follows, all the lines before it count as one, and its first token gets a second number.
  look_for_else <- function() {
    if (peek(TRUE) %in% c("ELSE", "'}'")) return()
    count_ifs(-1L)
    id[[at]] <<- 0L
    at <<- at - 1L
  }
  list(
    tick = tick, peek = peek,
    take = function() {
      switch(peek(TRUE),
        IF = count_ifs(1L), ELSE = , `';'` = count_ifs(-1L), LBB = open_ifs <<- c(0L, 0L, open_ifs),
        `'('` = , `'['` = , `'{'` = open_ifs <<- c(0L, open_ifs), `')'` = , `']'` = , `'}'` = open_ifs <<- open_ifs[-1L]
      )
      (at <<- at + 1L) - 1L
    },
    pass = function() at <<- at + 1L,
    peek_past = function() {
      back <- at
      at <<- at + 1L
      peek(TRUE)
      at <<- back
    },
    # The kind of the token after the next, which gets no number by this.
    foresee = function() {
      later <- at + 1L
      while (token[[later]] %in% .layout_tokens) later <- later + 1L
      token[[later]]
    },
    rename = function(row, name) {
      token[[row]] <<- name
      row
    },
    name_callee = function(row) if (token[[last[[row]]]] == "SYMBOL") token[[last[[row]]]] <<- "SYMBOL_FUNCTION_CALL",
    join = function(parts, name = "expr", start = parts[[1L]]) {
      force(parts)
      count <<- count + 1L
      token[[count]] <<- name
      id[[count]] <<- tick()
      parent[[count]] <<- 0L
      parent[parts] <<- id[[count]]
      first[[count]] <<- first[[start]]
      last[[count]] <<- last[[parts[[length(parts)]]]]
      count
    },
    rows = function() list(token = token, id = id, parent = parent, first = first, last = last)
  )
}

# `place` is "top", "block" or "brackets", and says what a newline means.
.read_expression <- function(reader, place, floor = 0) {
  left <- .read_operand(reader, place)
  repeat {
    token <- reader$peek(place == "brackets")
    if (token %in% c("'('", "'['", "LBB")) {
      if (token == "'('") reader$name_callee(left)
      left <- reader$join(c(left, .read_arguments(reader, token == "LBB")))
    } else if (token %in% c("'$'", "'@'")) {
      parts <- c(left, reader$take())
      is_slot <- reader$peek(TRUE) == "SYMBOL" && token == "'@'"
      left <- reader$join(c(parts, if (is_slot) reader$rename(reader$take(), "SLOT") else reader$take()))
    } else {
      precedence <- .token_precedence[token]
      if (is.na(precedence) || precedence <= floor || token %in% c("EQ_ASSIGN", "'?'")) return(left)
      groups_right <- token %in% c("LEFT_ASSIGN", "'^'")
      left <- reader$join(c(left, reader$take(), .read_expression(reader, place, precedence - groups_right / 4)))
    }
  }
}

# An expression with any `?`, and where it `may_assign` with any `=`.
.read_statement <- function(reader, place, may_assign = TRUE, may_ask = TRUE) {
  left <- .read_expression(reader, place)
  reader$tick()
  name <- if (may_assign) "expr_or_assign_or_help" else "expr_or_help"
  repeat {
    token <- reader$peek(place == "brackets")
    if (!(token == "EQ_ASSIGN" && may_assign || token == "'?'" && may_ask)) return(left)
    left <- reader$join(c(left, reader$take(), .read_statement(reader, place, may_assign, FALSE)), name)
  }
}

.read_operand <- function(reader, place) {
  token <- reader$peek(TRUE)
  head <- reader$take()
  body <- function() .read_statement(reader, place, may_ask = FALSE)
  condition <- function() {
    parts <- c(reader$take(), .read_statement(reader, "brackets", FALSE), reader$take())
    reader$tick()
    parts
  }
  rest <- switch(token,
    SYMBOL = , STR_CONST = if (reader$peek(place == "brackets") %in% c("NS_GET", "NS_GET_INT")) {
      if (token == "SYMBOL") reader$rename(head, "SYMBOL_PACKAGE")
      c(reader$take(), reader$take())
    },
    `'-'` = , `'+'` = .read_expression(reader, place, 14),
    `'!'` = .read_expression(reader, place, 9),
    `'~'` = .read_expression(reader, place, 6),
    `'?'` = , REPEAT = body(),
    `'('` = c(.read_statement(reader, "brackets"), reader$take()),
    `'{'` = .read_block(reader, head),
    FUNCTION = , `'\\\\'` = c(.read_formals(reader), body()),
    WHILE = c(condition(), body()),
    FOR = c(reader$join(c(reader$take(), reader$take(), reader$take(), .read_statement(reader, "brackets", FALSE),
                          reader$take()), "forcond"), body()),
    IF = c(condition(), body(), if (reader$peek(place == "brackets") == "ELSE") c(reader$take(), body()))
  )
  reader$join(c(head, rest))
}

.read_block <- function(reader, brace) {
  parts <- if (!reader$peek(TRUE) %in% c("'}'", "';'")) .read_statement(reader, "block")
  if (!is.null(parts)) reader$tick()
  start <- parts %||% brace
  while ((token <- reader$peek(FALSE)) != "'}'") {
    if (token == "newline") reader$pass() else parts <- c(parts, reader$take())
    is_empty <- reader$peek(FALSE) %in% c("'}'", "';'", "newline")
    if (!is_empty) parts <- c(parts, .read_statement(reader, "block"))
    if (is_empty && token == "';'") parts <- reader$join(parts, "exprlist", start) else reader$tick()
  }
  c(parts, reader$take())
}

.read_formals <- function(reader) {
  parts <- reader$take()
  while ((token <- reader$peek(TRUE)) != "')'") {
    parts <- c(parts, if (token == "','") reader$take(), reader$rename(reader$take(), "SYMBOL_FORMALS"))
    if (reader$peek(TRUE) == "EQ_ASSIGN") {
      parts <- c(parts, reader$rename(reader$take(), "EQ_FORMALS"), .read_statement(reader, "brackets", FALSE))
    }
    reader$tick()
  }
  c(parts, reader$take())
}

.read_arguments <- function(reader, closes_twice) {
  ends <- c("','", "')'", "']'")
  parts <- reader$take()
  repeat {
    token <- reader$peek(TRUE)
    if (!token %in% ends) {
      # NULL may be a name here, so what follows it is read first.
      if (token == "NULL_CONST") reader$peek_past()
      if (reader$foresee() == "EQ_ASSIGN") {
        name <- if (token == "SYMBOL") reader$rename(reader$take(), "SYMBOL_SUB") else reader$take()
        parts <- c(parts, name, reader$rename(reader$take(), "EQ_SUB"))
      }
      if (!reader$peek(TRUE) %in% ends) parts <- c(parts, .read_statement(reader, "brackets", FALSE))
      reader$tick()
    }
    reader$tick()
    is_last <- reader$peek(TRUE) != "','"
    parts <- c(parts, reader$take())
    if (is_last) return(c(parts, if (closes_twice) reader$take()))
  }
}

.read_program <- function(tokens) {
  reader <- .token_reader(tokens)
  while ((token <- reader$peek(FALSE)) != "end") {
    if (token != "newline") .read_statement(reader, "top")
    reader$pass()
    reader$tick()
  }
  reader$rows()
}

# A comment belongs to the innermost construct around it, or else has minus the number of the next statement to end.
.parents_of_comments <- function(rows, comments) {
  constructs <- which(seq_along(rows$id) > match("end", rows$token))
  outermost <- sort(rows$id[rows$parent == 0L & (rows$token == "';'" | seq_along(rows$id) %in% constructs)])
  vapply(comments, function(comment) {
    around <- constructs[rows$first[constructs] < comment & rows$last[constructs] > comment]
    later <- outermost[outermost > rows$id[[comment]]]
    c(rows$id[around], if (rows$token[[comment]] == "COMMENT") -later, 0L)[[1L]]
  }, 0L)
}

.source_file_of <- function(x) {
  found <- attr(x, "srcfile")
  references <- if (is.null(found)) .references_of(x)
  if (length(references) > 0L) attr(references[[1L]], "srcfile") else found
}

#' The tokens and constructs of code that was parsed with `keep.source = TRUE`.
#' Differs from R: R is wrong in the columns of a file beyond ASCII, where it counts bytes; these count characters.
getParseData <- function(x, includeText = NA) {
  srcfile <- if (inherits(x, "srcfile")) x else .source_file_of(x)
  lines <- srcfile$.parsed_lines %||% srcfile$original$.parsed_lines
  if (is.null(lines)) return(NULL)
  tokens <- .tokens_of(lines)
  rows <- .read_program(tokens)
  comments <- which(rows$token %in% c("COMMENT", "LINE_DIRECTIVE"))
  rows$parent[comments] <- .parents_of_comments(rows, comments)
  terminal <- seq_along(rows$id) <= length(tokens$text)
  data <- data.frame(
    line1 = tokens$line1[rows$first], col1 = tokens$col1[rows$first], line2 = tokens$line2[rows$last],
    col2 = tokens$col2[rows$last], id = rows$id, parent = rows$parent, token = rows$token, terminal = terminal,
    text = ifelse(terminal, .stored_token_text(tokens)[rows$first], "")
  )
  data <- data[!data$token %in% c("newline", "end"), ]
  data <- data[order(data$line1, data$col1, -data$line2, -data$col2, data$id), ]
  row.names(data) <- data$id
  attr(data, "srcfile") <- srcfile
  if (isTRUE(includeText)) data$text <- getParseText(data, data$id)
  if (isFALSE(includeText)) data$text <- NULL
  data
}

.stored_token_text <- function(tokens) {
  text <- tokens$text
  long <- tokens$token == "STR_CONST" & nchar(text, "bytes") >= 1000L
  quotes <- substr(sub("^[rR]", "", text[long]), 1L, 1L)
  replace(text, long, sprintf("[%d chars quoted with '%s']", nchar(text[long]) - 2L, quotes))
}

#' The source of some of those items.
getParseText <- function(parseData, id) {
  items <- parseData[as.character(id), ]
  text <- items$text %||% character(nrow(items))
  for (i in which(!nzchar(text) | items$token == "STR_CONST" & startsWith(text, "["))) {
    lines <- getSrcLines(attr(parseData, "srcfile"), items$line1[[i]], items$line2[[i]])
    last <- length(lines)
    lines[[last]] <- substr(lines[[last]], 1L, match(items$col2[[i]], .columns_of_line(lines[[last]])))
    lines[[1L]] <- substring(lines[[1L]], match(items$col1[[i]], .columns_of_line(lines[[1L]])), nchar(lines[[1L]]))
    text[[i]] <- paste(lines, collapse = "\n")
  }
  text
}
