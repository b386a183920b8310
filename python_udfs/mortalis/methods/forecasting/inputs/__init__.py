"""From counts to the surfaces of ages and years that a model is fitted to."""
