# The slope grows as if the wave would break, and then saturates.
domain x in [0, 1]
time to 0.5
field u
pde     u_t + u*u_x = 1e-5*u_xx
left    u = 0
right   u = 0
initial u = sin(2*pi*x)

#: run -s tol=1e-4
#: expect status == "finished"
