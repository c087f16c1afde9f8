library(grid)
said <- function(code) cat(tryCatch({ code; "fine" }, error = conditionMessage, warning = conditionMessage), "\n")
dput(unit(1:2, c("cm", "pt"))); dput(unit(1:2, "in")); dput(unit(1, c("line", "char")))
mixed <- unit(c(1.123456789, 20, 3), c("cm", "pt", "null"))
mixed; mixed[2:3]; mixed[[1]]; rep(unit(1:2, "mm"), 2); as.numeric(mixed); is.unit(mixed); format(mixed, digits = 2)
for (bad in list(quote(unit(1, "x")), quote(unit(numeric(), "cm")))) cat(tryCatch(eval(bad), error = conditionMessage), "\n")
dput(grob(a = 1, cl = "z")); grob(name = "n", cl = "k"); is.grob(1)
dput(textGrob("a", 1, name = "t", gp = gpar(col = "red", fontface = "bold", lwd = NULL)))

# Arithmetic
a <- unit(1, "cm"); b <- unit(2, "npc")
dput(a + b); dput(a + a); dput(stringWidth(c("a", "b"))); dput(stringHeight(expression(x^2))); dput(unit.c(a, b)[1] + a)
a - b; -a; 2 * (a + b); (a + b) + (a + b) * 2; a - (a + b); mixed / 2; unit(1:2, "cm") + b; unit.c(a, b) * 1:4
max(a, b); sum(a, a); min(unit(3:1, "mm")); max(a + b); max(max(a, b), a); sum(2 * (a + b), a); max(a, b) / 3
unit.pmax(unit(1:2, "cm"), a); unit.pmin(mixed, b); unit.psum(a + b, mixed); unit.pmax(max(a, b), a)
unitType(unit.c(mixed, a + b)); str(unitType(unit.c(a, a + b), recurse = TRUE)); format(a / 3 + b, digits = 2)
absolute.size(unit.c(a, b, a + b, stringWidth("a"), grobWidth(grob()))); rev(mixed); mixed[-1]; mixed[c(TRUE, FALSE)]
x <- unit(1:3, "cm"); x[4] <- a; class(x); x[[2]] <- b; x; class(x); x[c(1, 3)] <- mixed[2:3]; x
lapply(unit(1:2, "cm"), class); lapply(unit.c(a, b), as.character); as.vector(a + b); grobX("a", "north"); str(a)
said(a * a); said(a == a); said(a + 1); said(2 / a); said(range(a)); said(a[2]); said(a[0]); said(unit.c(a, 1))
said(x[1] <- 1); said(unit(1, "strwidth")); said(unit(1:3, "strwidth", list("a", "b"))); said(a * "x")

# Settings, arrows, paths and viewports
dput(gpar(col = 1, fontface = c("bold", "plain"), fill = NULL, alpha = 1L, fontsize = NA, lwd = NA, other = 2))
gpar(col = 1:3, lwd = 1:2)[3]; dput(arrow(1:2)[2]); length(rep(arrow(), 3))
said(gpar(alpha = 2)); said(gpar(col = character())); said(gpar(font = 1, fontface = 1)); said(gpar(cex = c(1, NA)))
dput(gPath("a::b", "c")); vpPath("a", "b")[2]; explode(vpPath("a", "b")); depth(gPath("a", "b"))
dput(viewport(0.1, just = c("left", "top"), clip = "off", layout.pos.row = 3:1, layout = grid.layout(1, 2, respect = TRUE)))
named <- function(name) viewport(name = name)
tree <- vpTree(named("a"), vpList(named("b"), vpStack(named("c"), named("d")))); tree; depth(tree)
plotViewport()$width; dataViewport(1:10, 1:2)$xscale; editViewport(named("a"), angle = 30)[c("name", "angle")]
valid.just("top"); valid.just(0.2); resolveHJust("right", NULL); dim(grid.layout(2, 3))
said(viewport(x = 1:2)); said(viewport(xscale = c(1, 1))); said(viewport(clip = "x")); said(vpList(1))

# Graphical objects
for (make in list(rectGrob, linesGrob, polylineGrob, polygonGrob, segmentsGrob, circleGrob, nullGrob, clipGrob,
                  roundrectGrob, moveToGrob, lineToGrob, xsplineGrob, bezierGrob, frameGrob, gTree, xaxisGrob)) {
  made <- make(); cat(made$name, class(made), "|", names(made), "\n")
}
said(polygonGrob(id = 1:3)); said(polylineGrob(1:3, 1:2)); said(pointsGrob(1:2, 1:3)); said(textGrob("a", rot = NA)); said(gList(1)); said(grob(vp = 1))
family <- grobTree(rectGrob(name = "k", gp = gpar(col = 2)), NULL,
                   gTree(name = "u", children = gList(textGrob("a", name = "k"), linesGrob(name = "l"))), name = "t")
childNames(family); getGrob(family, "k", global = TRUE); getGrob(family, "u::k"); getGrob(family, "l", strict = TRUE)
editGrob(family, "k", gp = gpar(lwd = 2), global = TRUE)$children$k$gp; grid.ls(editGrob(family, "l", name = "m"))
grid.ls(removeGrob(family, "^[kl]", grep = TRUE, global = TRUE)); grid.ls(addGrob(family, grob(name = "n"), "u"))
grid.ls(setGrob(family, "u::k", circleGrob(name = "k")), fullNames = TRUE); childNames(reorderGrob(family, "u"))
applyEdits(family, gEditList(gEdit("u::k", label = "b"), gEdit("u::k", rot = 5)))$children$u$children$k[c("label", "rot")]
grid.grep("k", family, global = TRUE); said(editGrob(family, foo = 1)); said(editGrob(family, "z", x = 1))
cells <- function(frame) {
  print(frame$framevp$layout$widths); print(frame$framevp$layout$heights)
  for (cell in frame$children) cat(range(cell$row), "/", range(cell$col), "\n")
}
packed <- packGrob(packGrob(frameGrob(), grob()), grob(), side = "left", border = unit(1:4, "mm"))
cells(packGrob(packGrob(packed, grob(), side = "top", height = a), grob(), row = 2, col = 1, width = b))
cells(placeGrob(frameGrob(grid.layout(2, 2)), grob(), row = 1)); said(packGrob(packed, grob(), row = 3))
