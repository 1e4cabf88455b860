# A queue at a green light spreads as a fan. Collocation cannot hold the jump, and must not say
# that a wave breaks.
domain x in [-2, 2]
time to 1
field rho
pde     rho_t + (rho*(1 - rho))_x = 0
initial rho = if(x < 0, 1, 0)
track   ahead = at(rho, 0.5)

# Source: closed form.
#: run
#: expect exit == 3 and status == "failed" and "method = osher" in message
#: run -s method=osher -s cells=100
#: expect near(tracks.ahead.last, 0.25, 0.01)
