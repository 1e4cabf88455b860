domain x in [0, 1]
field u
pde u_t = u_xx
    + u^2
left u = 0
right u = 0
initial u = sin(pi*x)

#> 4:5: error: '+' is not a statement; to continue a line, put the operator at the end of the line before
