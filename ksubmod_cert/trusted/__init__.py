"""The trusted core. It shares no arithmetic with the learner and imports no solver.

docs/certificates.md numbers the checks of a run, and each is one function here. Read in this order:

    arithmetic.py   doubles with a bound on their error, or rationals; and how a check fails
    theorems.py     the constants that are proved, which no file can choose
    prices.py       the bound that prices on the rules give; the rules are in ../rules.py
    loss.py         what one element can lose in one round
    every_run.py    checks 1 to 7
    selection.py    checks 8 to 11, for a run with no rule
    caps.py         checks 12 and 14, for a run under rules
    core.py         one pass over the rounds, and the bounds that follow
    evidence/       bounds on the optimum of one function
"""
