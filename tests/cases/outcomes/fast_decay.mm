# u = 0.9^exp(t): it falls faster than any exponential, but never vanishes.
domain x in [0, 1]
time to 7
field u
pde     u_t = u_xx + u*log(u)
left    u_x = 0
right   u_x = 0
initial u = 0.9

#: run -s estimate=off
#: expect status == "finished"
