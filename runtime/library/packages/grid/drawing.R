# The steps of drawing a graphical object, and the hooks by which a class takes part in them.

#' Lets a class change its viewports before it is drawn or measured.
makeContext <- function(x) UseMethod("makeContext")

makeContext.default <- function(x) x

#' Lets a class make its children, or a simpler object, when it is drawn.
makeContent <- function(x) UseMethod("makeContent")

makeContent.default <- function(x) x

#' Lets a class act before it is drawn or measured.
preDrawDetails <- function(x) UseMethod("preDrawDetails")

preDrawDetails.grob <- function(x) invisible()

#' Lets a class draw itself.
drawDetails <- function(x, recording) UseMethod("drawDetails")

drawDetails.grob <- function(x, recording) invisible()

#' Lets a class act after it is drawn or measured.
postDrawDetails <- function(x) UseMethod("postDrawDetails")

postDrawDetails.grob <- function(x) invisible()

# Calls `action` with a grob inside its own viewports and settings. What the hooks draw or push is not recorded.
.grid_within <- function(x, action) {
  state <- .grid_state()
  gp <- state$gp
  was_recording <- state$is_recording
  trees <- state$trees
  on.exit({
    state$gp <- gp
    state$is_recording <- was_recording
    state$trees <- trees
  })
  state$is_recording <- FALSE
  x <- makeContext(x)
  # Units may refer by name to the children of the trees that are open, innermost first.
  if (inherits(x, "gTree")) state$trees <- c(list(x), trees)
  vp <- .subset2(x, "vp")
  if (!is.null(vp)) .grid_push(.grid_checked_viewport(vp, "vp"), state, FALSE)
  state$gp <- .grid_inherit_gpar(state$gp, .subset2(x, "gp"))
  if (!is.null(.subset2(x, "childrenvp"))) .grid_push_and_return(.subset2(x, "childrenvp"), state)
  preDrawDetails(x)
  result <- action(x)
  postDrawDetails(x)
  if (!is.null(vp)) .grid_leave(state, depth(.grid_checked_viewport(vp, "vp")), "up", FALSE)
  result
}

.grid_push_and_return <- function(viewports, state) {
  gp <- state$gp
  .grid_push(viewports, state, FALSE)
  .grid_leave(state, depth(viewports), "up", FALSE)
  state$gp <- gp
}

.grid_draw_content <- function(x) {
  x <- makeContent(x)
  if (inherits(x, "gTree")) {
    state <- .grid_state()
    state$trees <- c(list(x), state$trees)
    fill <- .subset2(x, "gp")$fill
    if (is.list(fill)) state$gp$fill <- .grid_fix_patterns(fill, .grid_all_points(grobPoints(x, closed = TRUE)))
  }
  drawDetails(x, recording = FALSE)
  for (child in .grid_children(x)) grid.draw(child, recording = FALSE)
}

#' Draws a graphical object, or a list of them.
grid.draw <- function(x, recording = TRUE) {
  if (is.null(x)) return(invisible())
  UseMethod("grid.draw")
}

grid.draw.grob <- function(x, recording = TRUE) {
  .grid_within(x, .grid_draw_content)
  if (recording) .grid_record(.grid_state(), x)
  invisible()
}

grid.draw.gList <- function(x, recording = TRUE) {
  for (member in unclass(x)) grid.draw(member, recording = recording)
  invisible()
}

grid.draw.viewport <- function(x, recording = TRUE) pushViewport(x, recording = FALSE)

grid.draw.vpPath <- function(x, recording = TRUE) downViewport(x, strict = TRUE, recording = FALSE)

grid.draw.up <- function(x, recording = TRUE) upViewport(unclass(x), recording = FALSE)

grid.draw.pop <- function(x, recording = TRUE) popViewport(unclass(x), recording = FALSE)

.grid_drawn <- function(x, draw) {
  if (draw) grid.draw(x)
  invisible(x)
}

#' A graphical object that runs some code when it is drawn.
recordGrob <- function(expr, list, name = NULL, gp = NULL, vp = NULL) {
  grob(expr = substitute(expr), list = list, name = name, gp = gp, vp = vp, cl = "recordedGrob")
}

#' Runs code that draws, and records it for redrawing.
grid.record <- function(expr, list, name = NULL, gp = NULL, vp = NULL) {
  grid.draw(grob(expr = substitute(expr), list = list, name = name, gp = gp, vp = vp, cl = "recordedGrob"))
}

drawDetails.recordedGrob <- function(x, recording) eval(x$expr, x$list, getNamespace("grid"))

#' A graphical object whose child some code makes when it is drawn.
delayGrob <- function(expr, list, name = NULL, gp = NULL, vp = NULL) {
  gTree(expr = substitute(expr), list = list, name = name, gp = gp, vp = vp, cl = "delayedgrob")
}

#' Draws the graphical object that some code makes, and records the code for redrawing.
grid.delay <- function(expr, list, name = NULL, gp = NULL, vp = NULL) {
  grid.draw(gTree(expr = substitute(expr), list = list, name = name, gp = gp, vp = vp, cl = "delayedgrob"))
}

makeContent.delayedgrob <- function(x) {
  content <- eval(x$expr, x$list, getNamespace("grid"))
  if (!inherits(content, c("grob", "gList"))) stop("'expr' must return a grob or gList")
  setChildren(x, gList(content))
}
