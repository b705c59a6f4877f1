from hfsbench.text import tell as tell  # TEMPORARY
