filled.contour(outer(-4:4, -5:5, function(x, y) cos(x) * sin(y) + x / 5), nlevels = 8, key.title = title("z"))
