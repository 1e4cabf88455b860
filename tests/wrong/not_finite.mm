domain x in [0, 1]
field u
pde u_t = u_xx
left u = 0
right u = 0
initial u = sin(pi*x)
param a = 0, b = 1/a, c = log(a), d = 1e999, f = x

#> 7:20: error: this divides by zero
#> 7:27: error: 'log(a)' is not a finite real number
#> 7:39: error: '1e999' is not a finite real number
#> 7:50: error: a parameter cannot depend on 'x'
