# A short spell of growth multiplies the mass by e.
domain x in [-1, 1]
field u
time to 5
pde u_t = (u*u_x)_x + if(3 < t < 3.1, 10, 0)*u
left free
right free
initial u = 1 - x^2
track m = integral(u)

# Source: closed form.
#: run -s tol=1e-4
#: expect status == "finished"
#: expect near(tracks.m.last, 4*e/3, 1e-3)
