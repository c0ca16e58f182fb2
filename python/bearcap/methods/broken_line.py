class BrokenLine:
    pass
