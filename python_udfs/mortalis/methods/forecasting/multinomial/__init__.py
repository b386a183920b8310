"""Deaths from all causes as one multinomial, across populations (Černín's thesis).

`design` describes the models and `likelihood` scores them. `estimation` finds the maximum of the
likelihood, or of the posterior under `priors`, by the steps of `newton`. `analysis` draws
parameters around it, by `bootstrap`, `metropolis` or `nuts`, and `projection` carries them into the
future. `panel` makes the counts from the forecast pipeline's surfaces, and `outcomes` hands the
forecasts back to it.
"""
