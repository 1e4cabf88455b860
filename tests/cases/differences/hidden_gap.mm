# On a fixed mesh the solution looks smooth, while its gap from 1 closes at one node.
domain x in [0, 1]
field u
pde u_t = u_xx + 3/(1 - u)
left u = 0
right u = 0
initial u = 0
monitor 1

#: run -s method=differences -s cells=60 -s estimate=off
#: expect any("does not resolve u" in warning for warning in warnings)
