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
