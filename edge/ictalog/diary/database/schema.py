"""The diary's tables. Step n takes a file from version n to n + 1, so a released step is never edited.

Times are seconds since 1970 in UTC. `doubtful_boot` is NULL where the clock was trusted; otherwise it names
the boot in which the row was made, so that all of that boot's rows can be put right together.
Days are local, and written as 2027-03-31.
"""

STEPS = (
    """
    CREATE TABLE entries (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        kind TEXT NOT NULL,
        start_unix_s REAL NOT NULL,
        duration_s REAL NOT NULL DEFAULT 0,
        doubtful_boot TEXT,
        verdict TEXT NOT NULL DEFAULT 'unreviewed',
        seizure_type TEXT NOT NULL DEFAULT '',
        triggers TEXT NOT NULL DEFAULT '',
        medicine TEXT NOT NULL DEFAULT '',
        note TEXT NOT NULL DEFAULT '',
        is_open INTEGER NOT NULL DEFAULT 0,
        interrupted INTEGER NOT NULL DEFAULT 0,
        ringing INTEGER NOT NULL DEFAULT 0,
        alarm_unix_s REAL,
        answered_unix_s REAL,
        escalation TEXT,
        signal_lost INTEGER NOT NULL DEFAULT 0,
        confidence REAL,
        channels TEXT NOT NULL DEFAULT '',
        model TEXT,
        sensitivity TEXT,
        device TEXT,
        clip_pruned INTEGER NOT NULL DEFAULT 0
    );
    CREATE INDEX entries_by_start ON entries (start_unix_s);
    CREATE TABLE clips (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        entry_id INTEGER,
        purpose TEXT NOT NULL,
        file TEXT NOT NULL,
        start_unix_s REAL NOT NULL,
        duration_s REAL NOT NULL DEFAULT 0,
        doubtful_boot TEXT,
        size_bytes INTEGER NOT NULL DEFAULT 0,
        is_open INTEGER NOT NULL DEFAULT 1
    );
    CREATE INDEX clips_by_entry ON clips (entry_id);
    CREATE TABLE spans (
        id INTEGER PRIMARY KEY,
        activity TEXT NOT NULL,
        start_unix_s REAL NOT NULL,
        duration_s REAL NOT NULL,
        doubtful_boot TEXT
    );
    CREATE INDEX spans_by_start ON spans (start_unix_s);
    CREATE TABLE spike_counts (
        id INTEGER PRIMARY KEY,
        start_unix_s REAL NOT NULL,
        duration_s REAL NOT NULL,
        doubtful_boot TEXT,
        count INTEGER NOT NULL,
        searched_s REAL NOT NULL
    );
    CREATE INDEX spike_counts_by_start ON spike_counts (start_unix_s);
    CREATE TABLE memory (name TEXT PRIMARY KEY, json TEXT NOT NULL) WITHOUT ROWID
    """,
    """
    ALTER TABLE entries ADD COLUMN end_unseen INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE entries ADD COLUMN length_typed INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE clips ADD COLUMN burst_onset_s REAL;
    ALTER TABLE clips ADD COLUMN burst_duration_s REAL;
    ALTER TABLE clips ADD COLUMN burst_frequency_hz REAL;
    ALTER TABLE clips ADD COLUMN burst_clarity REAL;
    ALTER TABLE memory ADD COLUMN checksum INTEGER;
    CREATE TABLE burst_counts (
        id INTEGER PRIMARY KEY,
        start_unix_s REAL NOT NULL,
        duration_s REAL NOT NULL,
        doubtful_boot TEXT,
        count INTEGER NOT NULL,
        searched_s REAL NOT NULL,
        total_s REAL NOT NULL DEFAULT 0,
        longest_s REAL NOT NULL DEFAULT 0
    );
    CREATE INDEX burst_counts_by_start ON burst_counts (start_unix_s);
    CREATE TABLE medicines (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        name TEXT NOT NULL,
        first_dose TEXT NOT NULL,
        start_day TEXT NOT NULL,
        stop_day TEXT,
        note TEXT NOT NULL DEFAULT ''
    );
    CREATE TABLE dose_changes (
        id INTEGER PRIMARY KEY,
        medicine_id INTEGER NOT NULL,
        day TEXT NOT NULL,
        dose TEXT NOT NULL
    );
    CREATE TABLE doses (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        kind TEXT NOT NULL,
        name TEXT NOT NULL,
        start_unix_s REAL NOT NULL,
        dose TEXT NOT NULL DEFAULT '',
        note TEXT NOT NULL DEFAULT ''
    )
    """,
)
VERSION = len(STEPS)
TIMED_TABLES = ("entries", "clips", "spans", "spike_counts", "burst_counts")
# Small pages and a write-ahead log keep a routine save to a block or two of the SD card.
PAGE_BYTES = 1024
