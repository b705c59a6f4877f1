"""From stored runs to tables, statistics and figures. Nothing here runs a solver.

loading -> study -> analysis (measuring, scores, statistics) -> document -> terminal, formats
"""
