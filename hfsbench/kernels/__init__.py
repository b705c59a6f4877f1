"""Compiled building blocks: arrays in, arrays out.

Each function can be called from plain Python and from a plugin's own compiled code.
"""

from hfsbench.kernels.compiling import compiled
from hfsbench.kernels.scalar import decode

__all__ = ["compiled", "decode"]
