"""Option blocks: from students' subject choices to blocks that are taught at one time, and to sets."""
