"""Option blocks: from students' subject choices to blocks of subjects taught at the same time, and to sets."""
