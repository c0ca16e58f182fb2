class ExtendedPrandtl:
    pass
