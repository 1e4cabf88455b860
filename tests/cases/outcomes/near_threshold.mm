# Just past the fold at A = 0.87845768 the run lingers, and amplifies its errors.
param A = 0.8785
domain x in [-1, 1]
field u
pde     u_t = u_xx + A*exp(u)
left    u = 0
right   u = 0
initial u = 0

#: run -s tol=1e-9
#: expect status == "singular" and singularity.time > 100
#: run
#: expect time_is(runs[0].singularity.time, 1e-6, 1e-8) and not warnings
#: run -p A=0.8784
#: expect status == "steady"
