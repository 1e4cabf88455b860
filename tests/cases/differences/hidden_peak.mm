# A peak that is low beside the field's height, on a mesh too slow to follow it.
domain x in [0, 1]
field u
pde u_t = u_xx + 5*exp(u - 100)
left u = 100
right u = 100
initial u = 100
stop max(u) > 120

#: run -s method=differences -s cells=60 -s mmpde=4 -s tau=1e3 -s estimate=off
#: expect any("does not resolve u" in warning for warning in warnings)
