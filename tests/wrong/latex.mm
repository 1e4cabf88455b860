domain x in [0, 1]
field u
pde u_t = u_{xx}
left u = 0
right u = 0
initial u = sin(pi*x)

#> 3:13: error: '{' cannot stand here; use round brackets, and write u_xx without any
