# Oxygen absorbed behind a front that two conditions place (Crank and Gupta). Nothing crosses either
# end, so the mass falls by the length of the domain, and both vanish together.
scalar s, used
domain x in [0, s]
time to 0.05
field u
pde   u_t = u_xx - 1
left  u_x = 0
right u = 0
ode   at(u_x, s) = 0
ode   used_t = s
initial u = (1 - x^2)^2/8
initial s = 1, used = 0
track total = integral(u) + used

# Source: closed form (the total); mmpde's own output (the bound on s).
#: run
#: expect status == "finished" and scalars.s < 0.9 and near(tracks.total.last, 1/15, 1e-7)
