fail <- function(text) .Call(C_fail, text)
guarded <- function(f) .Call(C_guarded, f)
with_first <- function(call, value) .Call(C_with_first, call, value)
shared_tail <- function() .Call(C_shared_tail)
mark <- function(x) invisible(.Call(C_mark, x))
shortened <- function(n) .Call(C_shortened, n)
counter <- function() .Call(C_counter)
repeatedly <- function(f, times) .Call(C_repeatedly, f, times)
tags <- function(...) .External(C_tags, ...)
doubled <- function(x, label) .C(C_doubled, x = x, length(x), label = label)[c("x", "label")]
clear_first <- function(x) invisible(.Call(C_clear_first, x))
tally <- integer(1L)
count <- function() invisible(.Call(C_count_in, tally))
drop_and_rename <- function(x) .Call(C_drop_and_rename, x)
claimed_length <- function() .Call(C_claimed_length)
step_through <- function(counter, f) invisible(.Call(C_step_through, counter, f))
step_through_first <- function(f, ...) invisible(.Call(C_step_through, pairlist(...), f))
unused_dots <- function(frame = parent.frame()) .Call(C_unused_dots, frame)
characters <- function(text) .Call(C_characters, text)
reversed <- function(texts) .Call(C_reversed, texts)
overwrite <- function(target, make, then) invisible(.Call(C_overwrite, target, make, then))
write_later <- function(x) invisible(.Call(C_write_later, x))
is_same <- function(x, y) .Call(C_is_same, x, y)
weakly <- function(key) .Call(C_weakly, key)
point_at <- function(number) .Call(C_point_at, number)
double_target <- function(pointer) .Call(C_double_target, pointer)

# A local function has the name of a builtin, and other formals.
first_few <- function(count, values) {
  sub <- function(n, from, v) v[seq(from, n)]
  sub(count, 1, values[1:count])
}
