"""The tables of the schema `raw`: all that the readers hand to dbt."""

TABLES = {
    # One row for each input file or archive member, read or skipped.
    "files": """
        file_id integer,
        name varchar,
        sha256 varchar,
        bytes bigint,
        format varchar,     -- NULL for a skipped file
        row_count bigint
    """,
    # What a reader skipped, guessed or doubts.
    "notes": """
        file_id integer,
        severity varchar,   -- info or warning
        check_name varchar,
        message varchar
    """,
    # One number a row. Within a file, rows are disjoint in age and sex: totals are left out where
    # their parts are given. Rows of all causes may stand beside rows by cause. A cause row that is
    # absent is zero; a value that is missing or suppressed is NULL.
    "counts": """
        file_id integer,
        line integer,       -- in the file or sheet, for messages
        source varchar,     -- hmd, who, hcd, wonder, eurostat, ons, datasus, counts, register
        population varchar,
        sex varchar,        -- female, male, total or unknown
        subgroup varchar,
        year integer,
        age integer,        -- NULL if unknown
        age_width integer,  -- NULL for the open interval
        cause_list varchar, -- NULL for all causes; else icd7 to icd11 (detailed codes as written,
                            -- or a range first-last), a WHO list (07A, 09B, 101, UE1; 103, 104 and
                            -- 10M are icd10), hcd_short, or label (the source's own words)
        cause varchar,      -- NULL for all causes
        measure varchar,    -- deaths, death_rate (per person-year), exposure, mid_year (a count of
                            -- people), january_1 or december_31 (the stock on that day of `year`)
        value double
    """,
    # The name of each population in counts.
    "populations": """
        population varchar,
        label varchar
    """,
    # Rows of the user's own schemes, from the setting cause_scheme_files.
    "cause_ranges": """
        cause_scheme varchar,
        cause varchar,
        icd_revision integer,
        first_code varchar,
        last_code varchar
    """,
    # Rows of the user's own file, where the setting comparability_ratios names one.
    # NULL in sex or a bound means any.
    "comparability_ratios": """
        population varchar,
        sex varchar,
        cause_scheme varchar,
        cause varchar,
        first_year integer,
        last_year integer,
        first_age integer,
        last_age integer,
        ratio double
    """,
}
