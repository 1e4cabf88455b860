domain x in [0, 1]
field u
pde u_t = u_xx
left u = 0
right u = 0
initial u = sqrt(x - 0.5)

#> 6:9: error: the initial data are undefined at x = 0.0128757
