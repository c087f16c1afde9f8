# Points with fitted lines in facets. The argument is the file, which ends in .png or .pdf.
library(ggplot2)
figure <- ggplot(mpg, aes(displ, hwy, colour = drv)) +
  geom_point() +
  geom_smooth(method = "lm", formula = y ~ x) +
  facet_wrap(~year) +
  labs(title = "Fuel economy", x = "Displacement", y = "Miles per gallon")
ggsave(commandArgs(trailingOnly = TRUE)[[1L]], figure, width = 7, height = 5, dpi = 150)
cat(nrow(figure$data), "\n")
