# Fisher's equation with degenerate diffusion has a sharp front that moves at 1/sqrt(2).
domain x in [-5, 0]
time to 6
field u
let wave = 1 - exp((x - t/sqrt(2))/sqrt(2))
pde u_t = (u*u_x)_x + u*(1 - u)
left u = wave
right free
exact u = max(0, wave)

# Source: closed form.
#: run -s tol=1e-5
#: expect near(domain[1], 6/sqrt(2), 1e-4) and fields.u.error < 5e-5 and not warnings
