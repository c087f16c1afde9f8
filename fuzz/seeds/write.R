# Writes the seeds of the `saved` and `table` targets. Run it in this folder with GNU R.
counter <- local({
  count <- 0L
  delayedAssign("later", count + 1L)
  makeActiveBinding("now", function() count, environment())
  lockBinding("count", environment())
  function(by = 1L, ...) count + by
})
objects <- list(
  vectors = list(a = c(TRUE, NA), b = 1:3, c = c(x = 0.5, y = NA), d = 1i, e = c("\u00e9", NA), f = as.raw(1:2)),
  table = data.frame(id = as.character(1:2), group = factor(c("u", "v")), size = sort(c(2, 1))),
  matrix = matrix(1:4 + 0, 2L, dimnames = list(c("a", "b"), NULL)),
  code = list(y ~ x, expression(f(a, b = , 1)), pairlist(p = 1), sum, baseenv(), asNamespace("stats")),
  closure = counter,
  bytecode = compiler::cmpfun(function(x) if (x) g(x) else g(x)),
  formal = asS4(structure(1, class = structure("unit", package = ".GlobalEnv")))
)
for (name in names(objects)) saveRDS(objects[[name]], sprintf("saved/%s.rds", name), compress = FALSE)
for (packing in c("gzip", "bzip2", "xz")) saveRDS(1:3, sprintf("saved/%s.rds", packing), compress = packing)
saveRDS(objects$vectors, "saved/text.rds", ascii = TRUE, version = 2L, compress = FALSE)
writeBin(serialize(objects$matrix, NULL, xdr = FALSE), "saved/native.rds")
save(list = c("table", "matrix"), envir = list2env(objects), file = "saved/workspace.RData", compress = FALSE)

tables <- list(
  commas = list(c(0, 3, 4), "id,name,size\r\n1,\"a \"\"b\"\"\",1.5e3\r\n2,\"c\nd\",NA\r\n3,,0x1F\r\n"),
  spaces = list(c(21, 9, 0), "# note\nT 'a b' 1+2i\n\nFALSE c\\td -Inf\n"),
  semicolons = list(c(115, 7, 4), "a;b\n1,5; 12345678901234567890\n;x\n"),
  declared = list(c(2, 1, 1), "TRUE\t2147483647\t1e-3\t2i\tff\ttext\tskipped\n"),
  records = list(c(1, 65, 6), "1.5 a\n2 TRUE 3 b 4 F\n"),
  counts = list(c(0, 0, 3), "a,\"b\nc\"\n\n1,2")
)
for (name in names(tables)) {
  writeBin(c(as.raw(tables[[name]][[1L]]), charToRaw(tables[[name]][[2L]])), file.path("table", name))
}
