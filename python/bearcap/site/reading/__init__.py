"""From files to readings in m and kPa, with a record of every change."""
