# The largest value is (1 - t)^4, but the field only leaves the domain: that is no extinction.
domain x in [0, 1]
time to 2
field u
pde     u_t + u_x = 0
left    u = 0
initial u = x^4

# Source: closed form.
#: run -s method=osher -s cells=100
#: expect status == "finished" and fields.u.max < 1e-6
