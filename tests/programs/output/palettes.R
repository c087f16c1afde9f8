for (n in c(0:3, 6, 7, 12)) {
  print(terrain.colors(n))
  print(topo.colors(n))
  print(cm.colors(n))
}
terrain.colors(4, alpha = 0.5, rev = TRUE)
cm.colors(2, alpha = c(0.25, 1))
rainbow(5 / 2)
heat.colors(9 / 2)

hcl()
hcl(seq(15, 375, length.out = 5), 100, 65)
hcl(120, c(0, 20, 150), c(0, 5, 100))
hcl(240, c(10, 150), 60, fixup = FALSE)
hcl(c(10, NA, 30), alpha = c(0.5, 1, NA))
hcl(numeric())
tryCatch(hcl(l = 120), error = conditionMessage)

former <- withVisible(palette(c("#FF0000", "grey50", "#123456", "#11223344", NA)))
former
palette()
col2rgb(c(3, 6))
tryCatch(palette(c("red", "no such colour")), error = conditionMessage)
palette()[1:2]
palette("default")
identical(palette(), former$value)
