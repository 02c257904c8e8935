"""Work for another process, in a module that is quick to import."""

from solver.words import _


def say_fill(line):
    line.send(_("Fill"))
