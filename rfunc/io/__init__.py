"""Files in and out: text, Touchstone, tables, certificates and saved analyses."""
