macros:
  - name: series_year
    description: The key of a series in one year, as a list of columns.
  - name: all_causes
    description: The code, and the list of causes, of a row for all causes. It is text, so it joins on equality.
  - name: unknown_age
    description: Stands for an unknown age in a key that must join on equality.
  - name: threshold
    description: The value of a named limit. The macro's file lists them all, each with its meaning.
  - name: open_end
    description: Working models hold an age group as [age, age_end). This is the end of the open one.
  - name: oldest_age
    description: No age group starts at this age or later.
  - name: age_width
    description: The width of the group [age, age_end); NULL for the open one.
  - name: covers
    description: Whether rows that cover `ages_covered` years of age fill a group of this `width`.
  - name: common_age_groups
    description: >
      A select of the finest grid that all intervals in `relation` fit, for each value of `keys`:
      overlapping intervals merge into [group_age, group_end). A single age in none is left out.
  - name: exact_sum
    description: A sum of doubles that is the same in any row order and on any number of threads.
  - name: match_to_tabulations
    description: >
      A select that matches each series of `candidates` to the chosen tabulations that it can give
      exposures or causes to. `kind` is the column that tells one source's candidates apart.
  - name: icd_text
    description: A code as people write it, without case, spaces, daggers and asterisks.
  - name: icd_ranges
    description: Text such as I20-I25;I51.6 as a list of ranges of whole numbers, so that codes of any length compare.
  - name: _icd_position
    description: The whole number of one ICD code, for icd_ranges.
  - name: refuse_any
    description: Follows a model's last select, and stops the build with the first message of the CTE `problems`, if it has any.
  - name: place
    description: A file and line as text, for a message.
  - name: cell_text
    description: The population, sex, subgroup, year and age of the current row as text, for a message.
  - name: deaths_text
    description: A number of deaths as text, for a message.
  - name: years_text
    description: An aggregate of the column year as text, such as 1981-2000.
  - name: items_text
    description: The first few items of a list as text, and how many more there are.
  - name: counted
    description: A value that rests on counts, or NULL where the column has_counts says that they are nominal.
  - name: on_source_ages
    description: A select of every series, with causes in the age groups that their source gives.
  - {name: chosen_tabulations, description: "The tabulations whose deaths reach the facts, by series and by year."}
