domain x in [0, 1]
field u
pde u_t = (u*u_x_x + u
left u = 0
right u = 0
initial u = sin(pi*x)
stop max(u) > 

#> 3:11: error: this '(' is never closed
#> 7:13: error: something is missing after '>'
