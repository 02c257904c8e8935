"""The Option blocks dialog: from a spreadsheet of students' choices to sets in the school."""
