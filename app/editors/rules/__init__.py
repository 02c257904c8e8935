"""The parts of the Rules view: the list, the rules' states, their forms and their page of the manual."""
