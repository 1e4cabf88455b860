domain x in [0, 1]
field u
pde u_t = u_xx
left u = 0
right u = 0
initial u = sin(pi*x)
time from 2 to 1

#> 7:1: error: the end time, 1, is not after the start, 2
