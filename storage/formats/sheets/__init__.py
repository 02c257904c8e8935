"""Spreadsheets: CSV, TSV, XLSX and ODS in; a flat CSV and a template out."""
