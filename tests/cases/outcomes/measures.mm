# Every reduction, on a solution that is known: u = exp(-t) sin(x).
domain x in [0, pi]
time to 1
field u
pde   u_t = u_xx
left  u = 0
right u = 0
exact u = exp(-t)*sin(x)
track energy = integral(u^2)
track tilted = max(u*exp(x))
track kink = min(abs(u_x - 0.1))
track spread = integral((u - integral(u)/pi)^2)
track rate = at(u_t, 1)
track ratio = max(u/x)
track outside = at(u, 4*t)

# Source: closed form.
#: run -s tol=1e-8
#: expect near(tracks.energy.last, pi/2/e**2, 1e-7) and near(tracks.tilted.last, exp(0.75*pi - 1)/sqrt(2), 1e-7)
#: expect near(tracks.kink.last, 0, 1e-7) and near(tracks.spread.last, (pi/2 - 4/pi)/e**2, 1e-7)
#: expect near(tracks.rate.last, -sin(1)/e, 1e-6) and near(tracks.ratio.last, 1/e, 1e-5)
#: expect len(warnings) == 1 and "outside the domain" in warnings[0]
