# A step inside a wider domain: the ends start at its edges, and the mass is kept.
domain x in [-3, 3]
time to 1000
field u
pde u_t = (u*u_x)_x
left free
right free
initial u = if(abs(x) < 1, 1, 0)
track mass = integral(u)

# The similarity solution of mass 2 has its front at (9 t)^(1/3).
# Source: closed form.
#: run -s tol=1e-4
#: expect near(tracks.mass.last, 2, 1e-9) and near(domain[1]/9000**(1/3), 1, 3e-4)
#: expect any("vanish beyond x = 1," in warning for warning in warnings)
