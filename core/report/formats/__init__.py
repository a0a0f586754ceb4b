"""Writing a report as a PDF, a workbook or CSV."""
