# Gas spreads through a porous medium from a point, behind a sharp front (Barenblatt and Pattle).
param m = 2, d = 3, b = 1/(d*m + 2)
domain r in [0, 1] radial d
time from 1 to 2
field u

pde     u_t = div(u^m*grad(u))
right   free
initial u = (m*b/2*(1 - r^2))^(1/m)
track   mass = integral(u)

# The front is at t^b, and the scheme carries it to rounding error on any mesh, with any step.
# Source: closed form.
#: run
#: expect near(domain[1], 2**(1/8), 1e-12) and near(fields.u.max, 2**(-3/8)/sqrt(8), 1e-12)
#: expect near(tracks.mass.last/tracks.mass.first, 1, 1e-12) and not warnings
#: run -s cells=10 -s dt=0.1 -p m=0.5 -p d=2
#: expect near(domain[1], 2**(1/3), 1e-12) and near(fields.u.max, 2**(-2/3)/144, 1e-14)
