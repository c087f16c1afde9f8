library(grid)
pushViewport(viewport(layout = grid.layout(3, 3, widths = unit(c(1, 2.5, 1), c("null", "in", "null")))))
cell <- function(i, ..., vp = viewport(width = 0.7, height = 0.7)) {
  grid.draw(grobTree(..., vp = vpStack(viewport(layout.pos.row = (i + 2) %/% 3, layout.pos.col = (i + 2) %% 3 + 1), vp)))
}
cell(1, rectGrob(), xaxisGrob(), yaxisGrob(at = c(2, 8)), pointsGrob(1:9, 9:1, pch = 15:23, gp = gpar(col = 2:4, fill = 7)),
     vp = dataViewport(1:9, 1:9, width = 0.6, height = 0.6))
cell(2, segmentsGrob(0, 1:3 / 4, 1, 3:1 / 4, arrow = arrow(ends = c("first", "last", "both"), type = c("open", "closed")),
                     gp = gpar(col = 2:4, fill = 5, lwd = 3)))
cell(3, roundrectGrob(gp = gpar(fill = "khaki")), textGrob("turned\ntext", gp = gpar(fontface = "bold")),
     vp = viewport(width = 0.6, height = 0.4, angle = 30))
cell(4, circleGrob(r = 0.7, gp = gpar(fill = 3)), linesGrob(c(-1, 2), gp = gpar(lwd = 6)),
     vp = viewport(width = 0.7, height = 0.5, clip = "on"))
cell(5, curveGrob(0, 0, 1, 0.6, ncp = 4, inflect = TRUE, arrow = arrow()), bezierGrob(gp = gpar(col = 2)),
     xsplineGrob(shape = -1, open = FALSE, gp = gpar(col = 4, fill = NA)), gp = gpar(lwd = 3))
cell(6, pathGrob(c(0, 1, 0.5, 0.3, 0.7, 0.5), c(0, 0, 1, 0.2, 0.2, 0.6), id.lengths = c(3, 3), rule = "evenodd",
                 gp = gpar(fill = linearGradient(c("red", "blue")))))
cell(7, rasterGrob(matrix(0:5 / 6, 2), interpolate = FALSE))
cell(8, legendGrob(c("one", "two", "three"), pch = 15:17, gp = gpar(col = 2:4, lwd = 2)))
cell(9, rectGrob(0:3 / 3, width = 0.25, gp = gpar(fill = 2:5)), vp = viewport(width = 0.8, height = 0.8, clip = circleGrob()))
