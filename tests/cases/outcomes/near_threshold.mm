# Just past the fold at A = 0.87845768 the run lingers, and amplifies its errors.
param A = 0.8785
domain x in [-1, 1]
field u
pde     u_t = u_xx + A*exp(u)
left    u = 0
right   u = 0
initial u = 0

# Source: tests/reference/smooth.py (the fold); mmpde's own output (T at a tight tol).
#: run -s tol=1e-8 -s estimate=off
#: expect status == "singular" and singularity.time > 100
#: run -s tol=1e-4
#: expect time_is(runs[0].singularity.time, 1e-4, 1e-5) and not warnings
#: run -p A=0.8784 -s tol=1e-4
#: expect status == "steady"
