"""The compiled core: the packed school, the state with its journal, and the monitors."""
