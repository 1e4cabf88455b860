domain x in [0, 1]
field u
p = 2
u_t = u_xx + u^p
left u = 0
right u = 0
initial u = sin(pi*x)

#> 3:1: error: 'p' is not a statement; a definition starts with 'param', 'let' or 'set'
#> 4:1: error: 'u_t' is not a statement; an equation starts with 'pde' or 'ode'
