"""Tests of translation, and the tool that keeps the catalogues in step with the source."""
