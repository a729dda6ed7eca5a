"""Our own estimator, beside the papers' and the usual alternatives."""
