"""The methods of analysis, one to a file, and the result that they share."""
