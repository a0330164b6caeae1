"""The equations, a module a topic.

A function marked `@checked` is public. By the time its body runs, each argument has been checked
against the glossary and is a float, or an array of floats with a value for each case.
"""
