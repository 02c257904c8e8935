"""Students' subject choices from a spreadsheet, and option blocks to one."""
