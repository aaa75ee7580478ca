"""The linear relaxation, the bounds that its duals give, and the reductions that those allow."""
