# The infinite slope at the edge of a support must not draw in all the cells.
domain x in [-3, 3]
time to 1
field u
pde u_t = (u^2*u_x)_x
left u = 0
right u = 0
initial u = sqrt(max(0, 1 - x^2))

# Source: closed form (Barenblatt's solution).
#: run -s method=differences -s cells=100 -s estimate=off -s max_steps=10000
#: expect status == "finished" and near(fields.u.max, 5**-0.25, 2e-3)
