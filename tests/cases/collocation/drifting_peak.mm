# A drift carries the peak from x = -0.5 across the seam at speed 3, and leaves T as it is.
param c = 3
domain x in [0, 2*pi] periodic
field u
pde u_t + c*u_x = u_xx + u^2
initial u = 2 + 2*cos(x + 0.5)

# Source: closed form (the place); mmpde's own output (T with the drift).
#: run
#: expect status == "singular" and near(singularity.positions[0], 3*singularity.time - 0.5, 1e-5)
#: run -p c=0
#: expect time_is(runs[0].singularity.time, 2e-6, known_to=1e-6)
#: expect near(singularity.positions[0], 2*pi - 0.5, 1e-5)
