class FiniteElement:
    pass
