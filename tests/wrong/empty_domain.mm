domain x in [1, 1]
field u
pde u_t = u_xx
left u = 0
right u = 0
initial u = sin(pi*x)

#> 1:14: error: the domain starts as [1, 1]; its left end must be below its right end
