"""Bayesian estimation of any log-likelihood: priors, modes, sampling and diagnostics."""
