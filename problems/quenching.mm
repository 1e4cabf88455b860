# Kawarada's quenching problem: u stays below 1, and u_t blows up as it gets there.
domain x in [0, 2]
field u

pde     u_t = u_xx + 1/(1 - u)
left    u = 0
right   u = 0
initial u = 0
track   gap = min(1 - u)

# In theory the gap closes as sqrt(T - t).
# Source: tests/reference/bounded.py; closed form.
#: run
#: expect status == "singular" and time_is(0.7789005079, 1e-6) and near(tracks.gap.rate, 0.5, 0.02)
