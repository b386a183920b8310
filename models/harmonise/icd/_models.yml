models:
  - name: int_schemes
    description: The causes of the built-in schemes and the user's, and which schemes are asked for.

  - name: int_cause_codes
    description: >
      Each distinct code or label of each file, with its ICD ranges, and the reason to leave it out
      if it only repeats other rows.

  - name: int_icd_segments
    description: >
      Each revision's codes, cut at the bounds of every category, own scheme and listed group. A
      segment lies wholly in or out of each of them, so comparing ranges is comparing sets.

  - name: int_cause_items
    description: >
      The item under which each code is counted, and the wider items that hold it, narrowest first.
      `dataset` tells a source's alternative lists apart; the lists of one file add.

  - name: int_item_causes
    description: >
      Each item's cause in each scheme; NULL if it spans several. Where `is_rest`, the item stands
      for what its listed parts leave. The empty item is all causes.
