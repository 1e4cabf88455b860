# Barenblatt's solution in the plane, with its edge inside the domain.
domain r in [0, 4] radial 2
time from 1 to 3
field u
pde u_t = lap(u^1.5)
right u = 0
exact u = max(0, 0.2 - r^2/(18*t^(2/3)))^2/t^(2/3)

# Source: closed form.
#: run
#: expect status == "finished" and not warnings and fields.u.error < 2e-7
