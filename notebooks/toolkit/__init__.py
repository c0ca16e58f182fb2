"""What the notebooks share: claims tables, figures and stored runs."""
