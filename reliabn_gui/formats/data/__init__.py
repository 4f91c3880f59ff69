"""Test data in and out: CSV, TSV, Excel and the clipboard."""
