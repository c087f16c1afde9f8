# Calendar dates.
show <- function(x) {
  outcome <- tryCatch(x, error = function(e) e, warning = function(w) w)
  if (inherits(outcome, "condition")) cat("!", conditionMessage(outcome), "\n") else dput(outcome)
}
d <- as.Date("2024-01-31"); v <- c(a = d, b = d + 40, c = NA)
d; v; show(v); show(as.Date("2024/2/3 extra")); show(as.Date("foo")); show(as.Date("foo", optional = TRUE)); show(as.Date(c("", "2020-01-01", "2020-02-30"))); show(as.Date("5 jan 69", "%d %b %y")); show(as.Date(19000))
show(as.Date(1, origin = "2000-01-01")); show(as.Date(NA)); show(as.Date(factor("2020-01-01"))); show(as.Date(TRUE)); show(as.Date(c(x = "2020-01-01"))); show(as.Date("2020-060", "%Y-%j")); as.Date(character())
format(d, "%A %a %B %b %d %e %j %m %U %W %V %G %u %w %y %C %D %F %%"); format(v, "%d/%m"); as.character(v); format(.Date(c(-1e6, 1e7, 0.9, NaN, -Inf))); format(d, c("%Y", "%m"))
d + 1:2; d - 365; d - as.Date("2023-01-01"); d + as.difftime(2, units = "weeks"); d > "2024-01-01"; v == d; show(d + d); show(1 - d); show(d * 2); show(sqrt(d)); show(sum(d)); diff(d + c(0, 3, 10))
range(v, na.rm = TRUE); max(v); mean(v, na.rm = TRUE); median(d + 0:3); sort(v, decreasing = TRUE); rev(v); rep(d, 2); unique(c(d, d)); v[["b"]]; v[3] <- "2000-02-29"; v; as.list(v[1]); is.numeric(d); as.numeric(d)
weekdays(v); months(d, TRUE); quarters(v); show(julian(d)); trunc(d, "month"); round(d + 0.6); split(v, c(1, 1, 2)); summary(d + c(0:5, NA)); table(months(v)); paste("on", d); str(v[[1]])
seq(d, by = "month", length.out = 3); seq(d, d + 20, by = "week"); seq(d, d + 6, by = 3); seq(d, d + 10, length.out = 3); seq(d, by = "-1 year", length.out = 2); seq(d, d + 200, "quarter"); seq(d, d - 70, "-1 month")
show(seq(d, d + 1)); show(seq(d, by = "hour", length.out = 2))
cut(d + 0:5 * 15, "month"); cut(d + 0:7, "week"); cut(d + 0:7, "week", start.on.monday = FALSE); cut(d + 0:5, 2); cut(d + 0:4 * 80, "quarter"); cut(d + 0:4, "2 days"); cut(d + 0:2, d + c(0, 2, 9), labels = c("x", "y")); cut(d + 0:2 * 400, "year")
