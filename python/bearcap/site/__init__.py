"""From site investigation files to a soil model."""
