domain ξ in [0, 1] periodic
field θ
pde θ_t = θ_ξξ − θ² + λ
initial θ = 1

#> 3:23: error: 'λ' is not declared; declare it with 'param', 'field', 'scalar' or 'let'
