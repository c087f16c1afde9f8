coplot(mpg ~ wt | hp * factor(am), mtcars, number = 3, panel = panel.smooth, pch = 19, col = mtcars$gear)
