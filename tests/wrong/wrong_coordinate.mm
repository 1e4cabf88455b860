domain r in [0, 1] radial 2
field u
pde u_t = u_xx + x
right u = 0
initial u = 0

#> 3:11: error: 'u_xx' is not declared; the derivatives of 'u' are along r and t
#> 3:18: error: 'x' is not declared; the coordinate is 'r'
