"""Clinic and research formats, which the extra `formats` reads through MNE and pyxdf."""
