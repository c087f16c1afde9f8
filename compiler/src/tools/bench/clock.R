# Ends the profile that `raot bench` gives GNU R. It finishes R's start-up, and times all that follows.
local({
  path <- Sys.getenv("RAOT_BENCH_CLOCK")
  Sys.unsetenv(c("RAOT_BENCH_CLOCK", "R_PROFILE_USER"))
  loadNamespace("compiler")
  clock <- new.env()
  # The hook keeps the clock alive until R exits.
  setHook("raot_bench_clock", function() clock)
  reg.finalizer(clock, function(clock) writeBin(as.double(Sys.time()) - clock$start, path), onexit = TRUE)
  clock$start <- as.double(Sys.time())
})
