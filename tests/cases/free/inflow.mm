# A wedge that is fed through its right end, and advances to the left at unit speed.
domain x in [-1, 0]
time from 1 to 3
field u
pde u_t = (u*u_x)_x
left free
right u*u_x = t
exact u = max(0, t + x)
track mass = integral(u)
track rate = at(u_t, -0.5)

# Source: closed form.
#: run
#: expect near(domain[0], -3, 1e-5) and domain[1] == 0 and fields.u.error < 1e-5
#: expect near(tracks.mass.last, 4.5, 1e-5) and near(tracks.rate.last, 1, 1e-4)
#: run -s method=elements
#: expect exit == 1 and "use method = lagrangian" in stderr
