# Fisher's equation: a population invades empty ground as a front.
domain x in [-20, 60]
time to 15
field u
let wave = 1/(1 + exp(x/sqrt(6) - 5*t/6))^2

pde     u_t = u_xx + u*(1 - u)
left    u = wave
right   u = wave
exact   u = wave
track   population = integral(u)

# Ablowitz and Zeppetella's exact front moves at 5/sqrt(6).
# Source: closed form.
#: run
#: expect status == "finished" and fields.u.error < 1e-5
#: expect near(tracks.population.last - tracks.population.first, 15*5/sqrt(6), 2e-3)
