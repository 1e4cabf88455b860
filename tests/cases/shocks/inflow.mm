# An inflow that differs from the data is a Riemann problem, not a clash. The mass is t/2.
domain x in [0, 1]
time to 1
field u
pde     u_t + (u^2/2)_x = 0
left    u = 1
initial u = 0
track   mass = integral(u)

# Source: closed form.
#: run -s method=osher -s cells=50
#: expect warnings == [] and "warning" not in stderr and near(tracks.mass.last, 0.5, 0.02)
