"""The former home of `local_hour_s`."""

from ictalog.diary.hourly_counts import local_hour_s

__all__ = ["local_hour_s"]
