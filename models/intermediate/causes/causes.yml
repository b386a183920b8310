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
  - name: int_item_deaths
    description: Deaths by item as listed, with rates turned into deaths. The dataset `all` holds all causes.
  - name: int_nested_labels
    description: Labels that repeat the deaths of other labels, found where causes sum to more than their total.
  - name: int_own_deaths
    description: >
      Deaths by item less those of the items within it, so that rows are disjoint. The empty item
      holds what the causes leave of their source's total.
  - name: int_spread_deaths
    description: >
      Deaths of unknown age or sex, shared among the cells that they could be in: as the same
      cause's deaths are, or else as all deaths are.
  - name: int_deaths
    description: The deaths of every dataset, disjoint within it, with known ages and sexes.
