stem(faithful$eruptions)
stem(c(-15, -10, -5, -1.2, 0, 3, 12, 20))
stem(c(rep(1, 100), 2), scale = 0.5, width = 30)

col2rgb(c(a = "Light Blue", b = "#11223344", c = NA, d = "2"), alpha = TRUE)
rgb(c(0, 0.5), 1, 0.25, alpha = 0.5)
rgb2hsv(c(255, 10), c(128, 10), c(0, 200))
c(rainbow(4), heat.colors(5), gray.colors(2), adjustcolor("tan", 0.5))
colorRampPalette(c("red", "white", "navy"))(4)
tryCatch(col2rgb("reddish"), error = conditionMessage)
tryCatch(rgb(2, 0, 0), error = conditionMessage)

chull(c(0, 1, 2, 1, 1, 3), c(0, 0, 0, 2, 1, 1.5))
extendrange(1:3)
