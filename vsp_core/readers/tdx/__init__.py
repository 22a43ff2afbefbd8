"""Taiwan's TDX bus data → one day's trips. docs/tdx.md describes what is read."""
