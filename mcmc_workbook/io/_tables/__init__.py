"""Decode a file and find its table: bytes, to lines or a sheet, to cells under headings."""
