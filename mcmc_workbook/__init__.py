"""The machinery of the MCMC Workbook: labs, checkers, files and the course's tools."""
