# Of several stops the first wins; one that reads only the time holds off rest.
param late = 0.6931472
domain x in [0, pi]
field u
pde     u_t = u_xx
left    u = 0
right   u = 0
initial u = sin(x)
stop t > late
stop max(u) < 0.5

# Source: closed form.
#: run -s tol=1e-9
#: expect status == "stopped" and near(t, log(2), 1e-8) and "line 10" in message
#: run -p late=0.25
#: expect status == "stopped" and near(t, 0.25, 1e-12) and "line 9" in message
