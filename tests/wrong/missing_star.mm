domain x in [0, 1]
field u
pde u_t = u_xx + 2u + (1 - u)(1 + u)
left u = 0
right u = 0
initial u = sin(pi*x)

#> 3:19: error: an operator is missing; did you mean '2*u'?
#> 3:30: error: an operator is missing; did you mean '*' before '('?
