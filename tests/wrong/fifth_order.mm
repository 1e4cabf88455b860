domain x in [0, 1]
field u
pde u_t = (u*u_xxxx)_x + u_ttt
left u = 0
right u = 0
initial u = sin(pi*x)

#> 3:11: error: this is a derivative of order 5 in space, and the limit is 4; bring in another unknown for a lower derivative
#> 3:26: error: this is a derivative of order 3 in time, and the limit is 2; bring in another unknown for a lower derivative
