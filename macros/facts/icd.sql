{#
    Text such as `I20-I25;I51.6` as a list of half-open ranges of whole numbers, so that codes of
    any length compare. What is not a code of the revision gives NULL bounds.
#}
{% macro icd_ranges(revision, text) -%}
    list_transform(
        list_transform(string_split({{ text }}, ';'), lambda part: string_split(part, '-')),
        lambda ends: {
            'first': {{ _icd_position(revision, 'ends[1]', 0) }},
            'next': {{ _icd_position(revision, 'ends[-1]', 9) }} + 1
        }
    )
{%- endmacro %}


{#
    `digit` stands in for a missing fourth character. The end of `I20-25` takes the start's letter.
    ICD-11's first four characters, each one of the 43 from 0 to Z, are the digits of a number.
#}
{% macro _icd_position(revision, code, digit) -%}
    case
        when {{ revision }} = 11 and regexp_matches({{ code }}, '^[0-9A-Z][A-Z][0-9][0-9A-Z]')
            then list_sum([
                (ascii({{ code }}[place]) - 48) * 43 ** (4 - place) for place in [1, 2, 3, 4]
            ])::integer
        when {{ revision }} = 10 and regexp_matches(ends[1], '^[A-Z]')
            then
                1000 * ascii(if({{ code }} >= 'A', {{ code }}, ends[1]))
                + try_cast(rpad(
                    nullif(regexp_extract(replace({{ code }}, '.', ''), '^[A-Z]?(\d{2,3})', 1), ''),
                    3, '{{ digit }}'
                ) as integer)
        when {{ revision }} < 10 and regexp_matches({{ code }}, '^([EN][89]\d\d|\d)\d*(\.\d*)?X?$')
            then
                10000 * starts_with(ends[1], 'N')::integer
                + rpad(
                    repeat('0', 3 - length(split_part(trim({{ code }}, 'ENX'), '.', 1)))
                    || replace(trim({{ code }}, 'ENX'), '.', ''),
                    4, '{{ digit }}'
                )::integer
    end
{%- endmacro %}


{# A code as people write it, without case, spaces, daggers and asterisks; `;` parts its ranges. #}
{% macro icd_text(code) -%}
    rtrim(
        translate(
            regexp_replace(upper({{ code }}), '[\s\x{A0}*†‡+]|\.-(;|,|$)', '\1', 'g'), ',–—', ';--'
        ),
        '-.;'
    )
{%- endmacro %}
