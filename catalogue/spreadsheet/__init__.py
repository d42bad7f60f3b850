"""A depositor's spreadsheet, in CSV or XLSX, with a row for each file."""
