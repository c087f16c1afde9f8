# Groups, which are drawn apart and then put on the page, perhaps transformed.
# Matrices multiply row vectors. With `device`, they work in the device's coordinates, and otherwise in inches.

.grid_group_tree <- function(class, src, op, dst, coords, name, gp, vp) {
  if (!is.grob(src) || !is.null(dst) && !is.grob(dst)) stop("Invalid source or destination")
  gTree(src = src, op = op, dst = dst, coords = coords, name = name, gp = gp, vp = vp, cl = class)
}

#' A graphical object that is drawn apart, perhaps combined with another.
groupGrob <- function(src, op = "over", dst = NULL, coords = TRUE, name = NULL, gp = gpar(), vp = NULL) {
  .grid_group_tree("GridGroup", src, op, dst, coords, name, gp, vp)
}

#' Draws a graphical object apart, perhaps combined with another.
grid.group <- function(src, op = "over", dst = NULL, coords = TRUE, name = NULL, gp = gpar(), vp = NULL) {
  grid.draw(groupGrob(src, op, dst, coords, name, gp, vp))
}

#' The definition of a group for later use.
defineGrob <- function(src, op = "over", dst = NULL, coords = TRUE, name = NULL, gp = gpar(), vp = NULL) {
  .grid_group_tree("GridDefine", src, op, dst, coords, name, gp, vp)
}

#' Defines a group for later use.
grid.define <- function(src, op = "over", dst = NULL, coords = TRUE, name = NULL, gp = gpar(), vp = NULL) {
  grid.draw(defineGrob(src, op, dst, coords, name, gp, vp))
}

#' A use of a defined group.
useGrob <- function(group, transform = viewportTransform, name = NULL, gp = gpar(), vp = NULL) {
  if (!is.function(transform)) stop("Invalid transform")
  gTree(group = as.character(group), transform = transform, name = name, gp = gp, vp = vp, cl = "GridUse")
}

#' Draws a defined group, by default moved, scaled and turned into the current viewport.
grid.use <- function(group, transform = viewportTransform, name = NULL, gp = gpar(), vp = NULL) {
  grid.draw(useGrob(group, transform, name, gp, vp))
}

# The current viewport's point of justification on the page, its size and its angle.
.grid_group_frame <- function() {
  place <- .grid_state()$here
  anchor <- place$vp$valid.just * place$size
  list(anchor = .grid_on_page(list(x = anchor[[1L]], y = anchor[[2L]])), size = place$size, angle = place$angle)
}

drawDetails.GridDefine <- function(x, recording) {
  state <- .grid_state()
  group <- list(source = .grid_capture(x$src), destination = if (!is.null(x$dst)) .grid_capture(x$dst), op = x$op)
  state$groups[[x$name]] <- c(group, .grid_group_frame(), list(definition = x, place = state$here))
}

.grid_draw_group <- function(group, transform = NULL) {
  force(group)
  .grid_apply_clip(.grid_state())
  .gd_group(group$source, group$op, group$destination, transform)
}

drawDetails.GridGroup <- function(x, recording) .grid_draw_group(drawDetails.GridDefine(x, recording))

# From inches on the page to the device's coordinates.
.grid_device_matrix <- function() {
  info <- .gd_info()
  flip <- if (info$y_down) groupFlip(flipY = TRUE) %*% groupTranslate(0, info$size[[2L]]) else diag(3L)
  flip %*% groupScale(info$res, info$res)
}

drawDetails.GridUse <- function(x, recording) {
  group <- .grid_state()$groups[[x$group]]
  if (is.null(group)) return(warning("Unknown group: ", x$group, call. = FALSE))
  transform <- x$transform(group, device = TRUE)
  if (!is.numeric(transform) || !identical(dim(transform), c(3L, 3L)) || any(transform[, 3L] != c(0, 0, 1))) {
    stop("Invalid transform")
  }
  to_device <- .grid_device_matrix()
  .grid_draw_group(group, c(t((to_device %*% transform %*% solve(to_device))[, 1:2])))
}

grobPoints.GridGroup <- function(x, closed, ...) {
  if (x$coords) grobPoints(grobTree(x$dst, x$src, name = x$name), closed, ...) else emptyGTreeCoords(x$name)
}

grobPoints.GridDefine <- function(x, closed, ...) grobPoints.GridGroup(x, closed, ...)

grobPoints.GridUse <- function(x, closed, ...) {
  state <- .grid_state()
  group <- state$groups[[x$group]]
  if (is.null(group)) return(emptyGTreeCoords(x$name))
  transform <- x$transform(group, device = FALSE)
  place <- state$here
  on.exit(state$here <- place)
  state$here <- group$place
  .grid_move_coords(grobPoints(group$definition, closed, ...), function(points) {
    moved <- do.call(cbind, c(.grid_on_page(points), 1)) %*% transform
    .grid_off_page(list(x = moved[, 1L], y = moved[, 2L]), place)
  })
}

#' The matrix of a shift.
groupTranslate <- function(dx = 0, dy = 0) matrix(c(1, 0, dx, 0, 1, dy, 0, 0, 1), 3L)

#' The matrix of a rotation.
groupRotate <- function(r = 0, device = TRUE) {
  turn <- (if (device && .gd_info()$y_down) -r else r) / 180
  matrix(c(cospi(turn), -sinpi(turn), 0, sinpi(turn), cospi(turn), 0, 0, 0, 1), 3L)
}

#' The matrix of a scaling.
groupScale <- function(sx = 1, sy = 1) diag(c(sx, sy, 1))

#' The matrix of a shear.
groupShear <- function(sx = 0, sy = 0) matrix(c(1, sx, 0, sy, 1, 0, 0, 0, 1), 3L)

#' The matrix of a reflection.
groupFlip <- function(flipX = FALSE, flipY = FALSE) groupScale(if (flipX) -1 else 1, if (flipY) -1 else 1)

#' The shift to where a group was defined.
defnTranslate <- function(group, inverse = FALSE, device = TRUE) {
  shift <- unlist(.grid_page_result(group$anchor, TRUE, valueOnly = TRUE, device)) * if (inverse) -1 else 1
  groupTranslate(shift[[1L]], shift[[2L]])
}

#' The rotation of the viewport that a group was defined in.
defnRotate <- function(group, inverse = FALSE, device = TRUE) groupRotate(group$angle * if (inverse) -1 else 1, device)

#' The scaling by the size of the viewport that a group was defined in.
defnScale <- function(group, inverse = FALSE) diag(c(if (inverse) 1 / group$size else group$size, 1))

#' The shift to the current viewport.
useTranslate <- function(inverse = FALSE, device = TRUE) defnTranslate(.grid_group_frame(), inverse, device)

#' The rotation of the current viewport.
useRotate <- function(inverse = FALSE, device = TRUE) defnRotate(.grid_group_frame(), inverse, device)

#' The scaling by the size of the current viewport.
useScale <- function(inverse = FALSE) defnScale(.grid_group_frame(), inverse)

#' Moves a group into the current viewport.
viewportTranslate <- function(group, device = TRUE) defnTranslate(group, TRUE, device) %*% useTranslate(FALSE, device)

.grid_about_definition <- function(group, transform, device) {
  defnTranslate(group, TRUE, device) %*% transform %*% defnTranslate(group, FALSE, device)
}

#' Scales a group to the size of the current viewport.
viewportScale <- function(group, device = TRUE) {
  .grid_about_definition(group, defnScale(group, TRUE) %*% useScale(), device)
}

#' Turns a group to the angle of the current viewport.
viewportRotate <- function(group, device = TRUE) {
  .grid_about_definition(group, defnRotate(group, TRUE, device) %*% useRotate(FALSE, device), device)
}

#' Moves, scales and turns a group into the current viewport.
viewportTransform <- function(group, shear = groupShear(), flip = groupFlip(), device = TRUE) {
  if (device && .gd_info()$y_down) shear <- groupFlip(flipY = TRUE) %*% shear %*% groupFlip(flipY = TRUE)
  defnTranslate(group, TRUE, device) %*% defnRotate(group, TRUE, device) %*% defnScale(group, TRUE) %*% useScale() %*%
    shear %*% flip %*% useRotate(FALSE, device) %*% useTranslate(FALSE, device)
}
