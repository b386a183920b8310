with category_text as (
    select
        category,
        is_minor,
        revision[4:]::integer as icd_revision,
        range_text
    from {{ ref('icd_categories') }}
    unpivot (range_text for revision in (icd7, icd8, icd9, icd10, icd11))
),

categories as (
    select
        * exclude (range_text),
        unnest({{ icd_ranges('icd_revision', 'range_text') }}, recursive := true)
    from category_text
),

own_text as (
    select distinct
        cause_scheme,
        cause,
        icd_revision,
        {{ icd_text("concat_ws('-', first_code, last_code)") }} as range_text
    from {{ ref('stg_cause_ranges') }}
),

own as (
    select
        *,
        unnest({{ icd_ranges('icd_revision', 'range_text') }}, recursive := true)
    from own_text
),

nested_lists as (
    select distinct
        source,
        cause_list
    from {{ ref('int_cause_codes') }}
    where is_group
),

-- Codes cut the line only in a list that nests, where one must be told from the rest of its group.
listed as (
    select
        icd_revision,
        unnest(ranges, recursive := true)
    from {{ ref('int_cause_codes') }}
    where (source, cause_list) in (select * from nested_lists)
),

bounds as (
    select * from categories
    union all by name
    select * from own
    union all by name
    select * from listed
),

cuts as (
    select distinct
        icd_revision,
        unnest([first, next]) as cut
    from bounds
),

pieces as (
    select
        icd_revision,
        cut as first,
        lead(cut) over (partition by icd_revision order by cut) as next
    from cuts
    where cut is not null
),

segments as (
    select
        row_number() over (order by pieces.icd_revision, pieces.first)::integer as segment,
        pieces.*,
        categories.category,
        categories.is_minor is not false as is_minor
    from pieces
    left join categories
        on
            pieces.icd_revision = categories.icd_revision
            and pieces.first >= categories.first and pieces.first < categories.next
    where
        categories.category is not null or exists (
            select 1 from own
            where
                own.icd_revision = pieces.icd_revision
                and pieces.first >= own.first and pieces.first < own.next
        )
),

own_schemes as (
    select distinct
        cause_scheme,
        icd_revision
    from own
),

-- The narrowest range wins. A scheme with no range for a revision places nothing in it.
own_causes as (
    select
        segment,
        scheme.cause_scheme,
        coalesce(arg_min(own.cause, own.next - own.first), 'other') as cause
    from segments
    inner join own_schemes as scheme using (icd_revision)
    left join own
        on
            scheme.cause_scheme = own.cause_scheme and segments.icd_revision = own.icd_revision
            and segments.first >= own.first and segments.first < own.next
    group by all
),

problems as (
    select
        format(
            'In cause_scheme_files, {} (scheme {}, cause {}) is not a range of ICD-{} codes from '
            || 'first to last. Correct the codes or icd_revision.',
            range_text, cause_scheme, cause, icd_revision
        ) as message
    from own
    where (first < next) is not true

    union all

    select
        format(
            'In cause_scheme_files, the scheme {} gives {} to {} and {} to {}, which overlap. '
            || 'Ranges must be apart, or one inside the other.',
            cause_scheme, one.range_text, one.cause, another.range_text, another.cause
        )
    from own as one
    inner join own as another using (cause_scheme, icd_revision)
    where
        one.cause != another.cause and (
            (one.first < another.first and another.first < one.next and one.next < another.next)
            or (one.first = another.first and one.next = another.next and one.cause < another.cause)
        )
)

select
    segments.*,
    (
        select map_from_entries(list((cause_scheme, cause) order by cause_scheme))
        from own_causes
        where own_causes.segment = segments.segment
    ) as own_causes
from segments

{{ refuse_any('problems', 'category') }}
