# Fisher's front for v = 1 - u, so that the unstable state is 1 and not 0.
domain x in [-20, 80]
time to 20
field v
pde   v_t = v_xx - v*(1 - v)
left  v = 1 - 1/(1 + exp((-20 - 5*t/sqrt(6))/sqrt(6)))^2
right v = 1
exact v = 1 - 1/(1 + exp((x - 5*t/sqrt(6))/sqrt(6)))^2

# Source: closed form.
#: run -s tol=1e-4 -s estimate=off
#: expect status == "finished" and fields.v.error < 1e-3
