"""Song, Fu & Li (2021)."""
