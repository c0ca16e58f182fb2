"""Many realisations: running them, keeping them and describing them."""
