"""Tables with headings of the user's own, in text or in a workbook."""
