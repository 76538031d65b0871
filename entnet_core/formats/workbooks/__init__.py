"""Spreadsheets, cell by cell. A stray cell far away costs nothing, and each cell says whether it shows as per cent."""
