"""The report of a period of the diary, for a doctor."""

from ictalog.reports.diary.report import diary_report

__all__ = ["diary_report"]
