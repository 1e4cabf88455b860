domain x in [0, 1]
field u
pde u_t = uxx + sine(u) + ku
left u = 0
right u = 0
initial u = sin(pi*x)
param k = 1

#> 3:11: error: 'uxx' is not declared; did you mean 'u_xx'?
#> 3:17: error: 'sine' is not a function; did you mean 'sin'?
#> 3:27: error: 'ku' is not declared; did you mean 'k*u'?
