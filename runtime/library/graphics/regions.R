# The nested regions of a page: inside the outer margins, the figure, and the plot.
#
# Edges are left, right, bottom and top. Margins go round from the bottom, as sides do.

# Brings all ways of giving the regions into line with those that rule.
.arrange_regions <- function(state) {
  p <- state$par
  p$csi <- p$cex * p$cin[[2L]]
  p$margin_line <- p$mex * p$csi

  if (p$outer_from == "omd") {
    p$omi <- c(p$omd[[3L]], p$omd[[1L]], 1 - p$omd[[4L]], 1 - p$omd[[2L]]) * p$din[c(2L, 1L, 2L, 1L)]
  }
  if (p$outer_from == "oma") p$omi <- p$oma * p$margin_line else p$oma <- p$omi / p$margin_line
  if (p$outer_from != "omd") p$omd <- .inside_margins(p$omi, p$din)
  p$inner_edges <- p$omd * rep(p$din, each = 2L)
  inner_size <- abs(.size_of(p$inner_edges))

  if (p$figure_from == "layout") p$fig <- .figure_fractions(state$layout, state$figure, inner_size)
  if (p$figure_from == "fin") p$fig <- .centred(p$fin / inner_size) else p$fin <- .size_of(p$fig) * inner_size
  p$figure_edges <- .part_of(p$inner_edges, p$fig)

  if (p$margins_from == "mar") p$mai <- p$mar * p$margin_line else p$mar <- p$mai / p$margin_line
  if (p$plot_from == "margins") p$plt <- .plot_fractions(p)
  if (p$plot_from == "pin") p$plt <- .centred(p$pin / p$fin) else p$pin <- .size_of(p$plt) * p$fin
  p$plot_edges <- .part_of(p$figure_edges, p$plt)
  # User coordinates keep their place in the figure until they are set again.
  p$mapped_plt <- p$mapped_plt %||% p$plt
  p$mapped_edges <- .part_of(p$figure_edges, p$mapped_plt)
  state$par <- p
}

.size_of <- function(edges) edges[c(2L, 4L)] - edges[c(1L, 3L)]

.centred <- function(size, centre = c(0.5, 0.5)) rep(centre, each = 2L) + c(-0.5, 0.5) * rep(size, each = 2L)

.part_of <- function(edges, fractions) edges[c(1L, 1L, 3L, 3L)] + fractions * rep(.size_of(edges), each = 2L)

.inside_margins <- function(margins, size) {
  c(0, 1, 0, 1) + c(1, -1) * margins[c(2L, 4L, 1L, 3L)] / rep(size, each = 2L)
}

.plot_fractions <- function(p) {
  edges <- .inside_margins(p$mai, p$fin)
  if (p$pty != "s") return(edges)
  .centred(min(.size_of(edges) * p$fin) / p$fin, (edges[c(1L, 3L)] + edges[c(2L, 4L)]) / 2)
}

# Why the regions cannot hold a plot, or NULL.
.fault_of_regions <- function(p) {
  is_proper <- function(edges) isTRUE(all(.size_of(edges) > 0))
  fits <- function(edges) isTRUE(all(abs(edges - 0.5) <= 0.5 + 1.2e-7))
  if (!is_proper(p$omd) || !is_proper(p$fig)) return("outer margins too large (figure region too small)")
  if (!fits(p$fig)) return("figure region too large")
  if (!is_proper(p$plt)) return("figure margins too large")
  if (!fits(p$plt)) "plot region too large"
}
