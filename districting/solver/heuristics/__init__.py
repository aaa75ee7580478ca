"""Ways to find good plans. They restrict the problem freely, so they never give a bound."""
