"""Al-Shamrani & Moghal (2015)."""
