models:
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
