"""Altair charts. Nothing imports them until a chart is asked for, since Altair loads slowly."""
