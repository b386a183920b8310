seeds:
  - name: icd_categories
    description: >
      The smallest groups of causes, of which every built-in scheme is made, with their ranges in
      each ICD revision. Before ICD-10, 800-999 are external causes and N800-N999 the nature of
      injury. A minor range is rarely an underlying cause, or is filed apart from its category, as
      influenza is in ICD-11: it places its own codes, and is ignored within a wider range.
      A category with no range serves condensed_codes only.
    config:
      column_types: {icd7: varchar, icd8: varchar, icd9: varchar, icd10: varchar, icd11: varchar}

  - name: cause_schemes
    description: >
      The causes of each built-in scheme, and their categories. Every scheme also has the cause
      `other`, for the categories that it does not name.
    config:
      column_types: {sort_order: integer}

  - name: condensed_codes
    description: >
      The detailed ranges behind each code of WHO's condensed lists and of the Human
      Cause-of-Death Database's short list. 09A shares the codes of 09B, and 09N adds to them.
      nearest_category places a mixed code in the built-in schemes.
    config:
      column_types: {cause_list: varchar, code: varchar, ranges: varchar, nearest_category: varchar, label: varchar}

  - name: published_ratios
    description: >
      ICD-10 deaths over ICD-9 deaths in bridge-coding studies, for the chapters, years and ages
      to which Černín applies them. NULL in sex or first_age means any.
    config:
      column_types: {first_year: integer, last_year: integer, first_age: integer, ratio: double}
