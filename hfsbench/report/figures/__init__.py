"""Figures, drawn with matplotlib, which only these modules import."""
