"""The whole diary as one zip file, and back again."""

from ictalog.diary.backup.archive import Outcome
from ictalog.diary.backup.restoring import merge_backup, restore_backup
from ictalog.diary.backup.writing import write_backup

__all__ = ["Outcome", "merge_backup", "restore_backup", "write_backup"]
