domain x in [0, 1]
field u
pde u_t + u_xxx = 0
left u = 0
right u = 0
initial u = sin(pi*x)

#> 3:5: error: the equation is of order 3 in x, and takes 3 conditions between the left and right ends, but has 2
