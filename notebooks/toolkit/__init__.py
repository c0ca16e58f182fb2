"""For the checkout alone: the long runs in data/results, synthetic sites and the scorecard."""
