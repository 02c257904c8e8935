"""The `.weekloom` file and the exchange formats."""
