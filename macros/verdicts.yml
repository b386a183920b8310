macros:
  - name: doubt
    description: A doubt with a status from the list and a reason (SQL), where a condition (SQL) holds; else NULL.
  - name: doubt_of
    description: >
      The doubt in a relation's status and reason; NULL if it is ok. `source` (SQL) opens the reason, and `keep_notes`
      keeps the reason of an ok row. Its max() is the gravest doubt of a group.
  - name: is_reliable
    description: Whether a result with this status (SQL) can be used.
  - name: verdict
    description: The columns status, reason and is_reliable, from any number of doubts. The gravest gives the status, and every reason is kept.
  - name: statuses
    description: Every status, from the mildest to the gravest, with spaces between.
  - name: reliable_statuses
    description: The statuses of results that can be used.
  - name: rates_only_note
    description: The reason to give with a result made from rates alone.
  - name: has_doubtful_counts
    description: Whether a status (SQL) says that the year's counts themselves are wrong or missing.
  - name: is_kept_for_trend
    description: >
      Whether a year goes into the trend of its series (SQL, the partition). Unreliable years are left out where most
      are reliable; otherwise all are kept, and the trend inherits their doubt.
