domain x in [0, 1]
field u
pde u_t = u_xx + u(1 - u)
left u(0, t) = 0
right u = 0
initial u(x) = 0

#> 3:18: error: 'u' is not a function; did you mean 'u*(...)'?
#> 4:6: error: 'u' is not a function; write it without arguments: 'left u = ...'
#> 6:9: error: 'u' is not a function; write it without arguments: 'initial u = ...'
