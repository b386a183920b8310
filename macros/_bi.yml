macros:
  - {name: published, description: "A published table, named so that a view survives renaming the file."}
  - {name: age_label, description: "An age interval as its label, such as 1-4 or 85+."}
  - {name: fits_band, description: "Whether an age interval lies within one five-year band."}
  - {name: join_bands, description: "Joins the ages that a population has in each five-year band."}
  - {name: age_columns, description: "The age, its group's label, and a five-year band true to the data."}
  - {name: by_sex, description: "A measure as three columns: both sexes, women and men."}
  - {name: is_misleading, description: "Whether a year's counts were found unfinished or corrupt."}
