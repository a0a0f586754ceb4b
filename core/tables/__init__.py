"""Reading a laboratory's or a spreadsheet's table."""
