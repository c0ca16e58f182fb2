class SlipCircle:
    pass
