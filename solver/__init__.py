"""The timetabling core. It knows nothing of Qt, SQL or files."""
