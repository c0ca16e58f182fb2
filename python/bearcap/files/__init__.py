"""Reading text, numbers and sheets as people really save them."""
