-- One row for each finding on codes and labels that are unknown, nested or left out.

with codes as (
    select
        *,
        format('{} ({:,.0f})', cause, deaths) as with_deaths
    from {{ ref('int_counted_codes') }}
),

unmapped as (
    select
        'warning' as severity,
        'unmapped_codes' as check_name,
        {{ place('codes.file_id') }} as file,
        format(
            'Codes that are no cause of death in ICD-{} are kept in `other`, with {}: {}.',
            icd_revision,
            {{ deaths_text('sum(deaths)') }},
            {{ items_text('list(with_deaths order by -deaths, cause)', 20) }}
        ) as message
    from codes
    where icd_revision is not null and range_ids is null and left_out_as is null
    group by codes.file_id, icd_revision
),

left_out as (
    select
        if(left_out_as = 'crossing', 'warning', 'info') as severity,
        'overlapping_codes' as check_name,
        {{ place('codes.file_id') }} as file,
        format(
            '{} {}, and are not counted: {}.',
            count(*) || ' codes',
            case left_out_as
                when 'extra_detail' then 'give detail that the list''s other rows hold'
                when 'subtotal' then 'are the sums of their four-character codes'
                when 'nature_of_injury' then 'give the nature of injury of external deaths'
                when 'crossing' then 'overlap a wider range in part'
            end,
            {{ items_text('list(distinct cause order by cause)') }}
        ) as message
    from codes
    where left_out_as is not null
    group by codes.file_id, left_out_as
),

nested as (
    select
        'info' as severity,
        'nested_codes' as check_name,
        {{ place('codes.file_id') }} as file,
        format('{} codes lie within wider ones. Their deaths count once.', count(*)) as message
    from codes
    where wider_codes is not null and left_out_as is null
    group by codes.file_id
),

padded as (
    select
        'warning' as severity,
        'leading_zeros' as check_name,
        {{ place('codes.file_id') }} as file,
        format(
            'Most codes have four digits; {} shorter ones are read as having lost leading zeros.',
            count(*)
        ) as message
    from codes
    where is_padded
    group by codes.file_id
),

labels as (
    select
        'warning' as severity,
        'nested_labels' as check_name,
        population,
        format(
            'The causes sum to more than all causes. These {} repeat deaths of the others, '
            || 'and are not counted: {}.',
            count(*), {{ items_text('list(code order by code)', 100) }}
        ) as message
    from {{ ref('int_nested_labels') }}
    group by population, source
)

select * from unmapped
union all by name
select * from left_out
union all by name
select * from nested
union all by name
select * from padded
union all by name
select * from labels
