library(grid)
pdf(NULL, width = 10, height = 5)
said <- function(code) cat(tryCatch({ code; "fine" }, error = conditionMessage, warning = conditionMessage), "\n")
show <- function(...) cat(round(c(...), 3) + 0, "\n")
inch <- function(x) unit(x, "in"); share <- function(x) unit(x, "null"); native <- function(x) unit(x, "native")
region <- function(...) {
  pushViewport(viewport(...)); on.exit(popViewport())
  c(current.transform()[3, 1:2], convertWidth(unit(1, "npc"), "in", TRUE), convertHeight(unit(1, "npc"), "in", TRUE))
}

# Layouts
cells <- function(widths, heights = share(1), ...) {
  pushViewport(viewport(layout = grid.layout(length(heights), length(widths), widths, heights, ...)))
  show(region(layout.pos.row = 1, layout.pos.col = 1), region(layout.pos.row = length(heights), layout.pos.col = length(widths)))
  popViewport()
}
for (other in list(inch(12), inch(1) + share(1), share(-3), inch(-1), grobWidth(rectGrob(width = 0.2)), 2 * grobWidth(grob()),
                   3 * max(unit.c(share(2:1), inch(1))[1:2]), grobWidth(packGrob(frameGrob(), grob())))) {
  cells(unit.c(share(1), other))
}
cells(share(1:2), share(1:2), respect = TRUE, just = c(0.2, 0.3)); cells(share(1:2), inch(1), respect = TRUE)
cells(share(c(5, 2)), share(1:2), respect = matrix(c(0, 0, 0, 1), 2)); cells(inch(1), share(1:2), respect = TRUE)
cells(unit(c(0.2, 0.3), c("native", "npc")), unit(2:3, "lines"), just = "right")

# Conversion
show(region(width = unit(2, "lines"), gp = gpar(fontsize = 30)), region(0.2, 0.3, 0.4, 0.5, just = c(1, 0), angle = 30))
pushViewport(viewport(xscale = c(10, 20), yscale = c(5, 0), gp = gpar(cex = 2:3, fontsize = c(10, 20), lineheight = 2)))
for (to in c("npc", "cm", "mm", "pt", "picas", "bigpts", "dida", "cicero", "lines", "char", "native")) {
  show(convertX(inch(1:2), to, TRUE), convertHeight(unit(1:3, to), "in", TRUE))
}
show(convertX(unit.c(share(1), native(11) + inch(1), inch(1) - native(11), 2 * (native(11) + inch(1)), unit(1, "snpc")), "in", TRUE))
convertX(inch(1:2), c("cm", "mm")); convertUnit(unit(1, "npc"), "npc", "x", "location", "y"); said(convertX(inch(1), "null"))
pushViewport(viewport(width = 0, xscale = c(1, 3), gp = gpar(cex = 0.5, alpha = 0.5)))
convertX(unit(0.5, "npc"), "native"); said(convertX(inch(1), "npc")); str(unclass(get.gpar()))
popViewport(2); pushViewport(viewport(width = 0.5, angle = 90))
show(current.transform(), unlist(deviceLoc(inch(1), inch(2), TRUE)), unlist(deviceDim(inch(1), inch(2), TRUE, TRUE)))
popViewport()
for (limits in list(c(0, 1), c(17, 0), c(0.13, 0.98), c(-3, 120), c(0, 7))) show(grid.pretty(limits))

# Sizes and edges
measure <- function(grob) {
  show(convertWidth(unit.c(grobWidth(grob), grobHeight(grob), grobAscent(grob), grobDescent(grob)), "in", TRUE),
       convertX(grobX(grob, c(0, 30, 90, 200)), "in", TRUE), convertY(grobY(grob, c(0, 30, 90, 200)), "in", TRUE))
}
for (grob in list(rectGrob(x = 1:2 / 4, width = 0.1), circleGrob(), circleGrob(1:2 / 4, r = 0.1), linesGrob(), grob(),
                  polygonGrob(c(0, 0.5, 1), c(0, 1, 0)), pointsGrob(inch(1), inch(2)), segmentsGrob(y1 = 0), nullGrob(0.1, 0.1),
                  rectGrob(vp = viewport(width = 0.5, height = 0.2, angle = 30)), roundrectGrob(width = 0.5),
                  rasterGrob(matrix(0:1)), textGrob(character()))) measure(grob)
widthDetails.padded <- function(x) grobWidth(x$inner) + inch(1)
makeContext.padded <- function(x) editGrob(x, vp = viewport(width = 0.5))
measure(grob(inner = rectGrob(), cl = "padded"))
measure(editGrob(packGrob(frameGrob(), rectGrob(width = inch(1), height = inch(2), name = "r"), dynamic = TRUE), "r", width = inch(3)))
text <- textGrob("Mg", rot = 90, gp = gpar(cex = 2))
all.equal(convertHeight(grobHeight(text), "in", TRUE), 2 * convertWidth(stringWidth("Mg"), "in", TRUE))
controls <- function(...) with(makeContent(curveGrob(inch(1), inch(1), inch(4), inch(3), ...))$children[[1]], show(x, y, shape))
controls(); controls(curvature = -1, ncp = 3); controls(square = FALSE, curvature = 0.5, ncp = 3, angle = 135); controls(inflect = TRUE)
grobCoords(grobTree(rectGrob(name = "r", vp = viewport(width = 0.5)), pathGrob(1:3, 1:3, name = "p"), name = "t"), closed = TRUE)
for (closed in c(TRUE, FALSE)) for (part in grobCoords(pointsGrob(inch(1:4), inch(4:1), c(8, 11, 14, 9), inch(1)), closed)) show(part$x, part$y)

# Navigation and the display list
grid.newpage(); named <- function(name, ...) viewport(name = name, ...)
pushViewport(named("A", gp = gpar(col = "red")), named("B")); grid.rect(name = "r"); print(upViewport(2)); get.gpar("col")$col
print(downViewport("B")); get.gpar("col")$col; current.vpPath(); current.parent()
grid.draw(gTree(name = "t", vp = named("C"), childrenvp = vpTree(named("D"), vpList(named("E"), named("F"))),
                children = gList(rectGrob(name = "k", vp = vpPath("D", "E")), grobTree(textGrob("a", name = "k"), name = "u"))))
popViewport(); grid.lines(name = "l"); current.vpTree(); getNames()
said(downViewport("B")); said(popViewport(3)); said(pushViewport(1))
grid.ls(viewports = TRUE, fullNames = TRUE); grid.ls(viewports = TRUE, print = grobPathListing)
attr(grid.grep("k", viewports = TRUE), "vpPath"); grid.ls(grid.grab(name = "all"), viewports = TRUE)
grid.edit("r", width = unit(0.5, "npc")); grid.remove("u"); grid.add("t", nullGrob(name = "n")); grid.ls(); said(grid.edit("z"))
show(convertWidth(grobWidth("r"), "in", TRUE)); current.vpPath()
grid.newpage(); grid.xaxis(name = "a"); grid.roundrect(name = "q"); grid.force(); grid.ls(fullNames = TRUE)
grid.get("labels")$label; grid.revert(); grid.ls(fullNames = TRUE)
grid.ls(grid.grabExpr(grid.circle(name = "c"), name = "off the page"))

# Hooks
for (hook in c("makeContext", "preDrawDetails", "makeContent", "postDrawDetails")) local({
  name <- hook
  assign(paste0(name, ".traced"), function(x) { cat(name, format(current.vpPath()$name), get.gpar("lwd")$lwd, "\n"); x }, globalenv())
})
drawDetails.traced <- function(x, recording) grid.rect(name = "unrecorded")
grid.newpage(); grid.draw(gTree(name = "traced", vp = named("V"), gp = gpar(lwd = 3), cl = "traced")); getNames()
said(pushViewport(viewport(width = NA)))
invisible(dev.off())
