"""Figures and the HTML report, from the result files of `jointeig run`. No statistics."""
