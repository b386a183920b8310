unit_tests:
  - name: a_group_keeps_what_its_parts_leave
    description: Circulatory beside ischaemic, and a total above both.
    model: int_own_deaths
    given:
      - input: ref('int_item_deaths')
        rows:
          - {source: s, dataset: all, population: A, sex: male, subgroup: all, year: 2000, age: 0, age_end: 5, cause_list: '', item: '', deaths: 100}
          - {source: s, dataset: icd10, population: A, sex: male, subgroup: all, year: 2000, age: 0, age_end: 5, cause_list: icd10, item: I00-I99, deaths: 60}
          - {source: s, dataset: icd10, population: A, sex: male, subgroup: all, year: 2000, age: 0, age_end: 5, cause_list: icd10, item: I20-I25, deaths: 25}
      - input: ref('int_nested_labels')
        rows: []
      - input: ref('int_cause_items')
        format: sql
        rows: select 's' as source, 'icd10' as cause_list, 'I20-I25' as item, ['I00-I99'] as ancestors
    expect:
      rows:
        - {item: I20-I25, deaths: 25, is_rest: false}
        - {item: I00-I99, deaths: 35, is_rest: true}
        - {item: '', deaths: 40, is_rest: true}

  - name: unknown_ages_follow_their_own_cause
    description: Or all deaths, where the cause has none of known age.
    model: int_spread_deaths
    given:
      - input: ref('int_own_deaths')
        rows:
          - {source: s, dataset: label, population: A, sex: male, subgroup: all, year: 2000, age: 0, age_end: 50, cause_list: label, item: young, deaths: 10}
          - {source: s, dataset: label, population: A, sex: male, subgroup: all, year: 2000, age: 50, age_end: 1000, cause_list: label, item: old, deaths: 30}
          - {source: s, dataset: label, population: A, sex: male, subgroup: all, year: 2000, cause_list: label, item: young, deaths: 2}
          - {source: s, dataset: label, population: A, sex: male, subgroup: all, year: 2000, cause_list: label, item: rare, deaths: 4}
      - input: ref('int_item_deaths')
        rows: []
    expect:
      rows:
        - {item: young, age: 0, deaths: 2}
        - {item: young, age: 50, deaths: 0}
        - {item: rare, age: 0, deaths: 1}
        - {item: rare, age: 50, deaths: 3}
