domain x in [0, 1]
field u
pde u_t == diff(u, x, 2) + ln(u) + e^x + pow(u, 2)
left u = 0
right u = 0
initial u = sin(pi*x)

#> 3:9: error: an equation takes one '=', not '=='
#> 3:12: error: 'diff' is not a function; derivatives are suffixes: write u_x, u_t or (u^2)_x
#> 3:28: error: 'ln' is not a function; did you mean 'log'?
#> 3:36: error: 'e' is not declared; write exp(x) for e^x, and exp(1) for e
#> 3:42: error: 'pow' is not a function; write a^b
