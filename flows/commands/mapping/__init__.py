"""`bankrisk map`: a workbook for each family of returns, with every question and a proposal for each line."""
