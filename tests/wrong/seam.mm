domain x in [0, 1] periodic
field u
pde u_t = u_xx
initial u = x

#> 4:9: warning: the domain is periodic, but the initial data differ at its ends by 1, where their own scale is 1
