//! The functions that the R package finds in a library for a session. Their names change with what they exchange, so
//! that a package of another version refuses the library.

pub const GLUE: &str = "extern const char raot_program[];
void *raot_session_call(const void *, const void *);
void raot_session_release(void *), raot_session_forget(long), raot_session_interrupt(void);
void *session_call(const void *request) { return raot_session_call(raot_program, request); }
void session_release(void *reply) { raot_session_release(reply); }
void session_forget(long number) { raot_session_forget(number); }
void session_interrupt(void) { raot_session_interrupt(); }
";
pub const SYMBOLS: [&str; 4] = ["session_call", "session_release", "session_forget", "session_interrupt"];
